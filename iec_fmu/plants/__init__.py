"""Services, stages and their controls, and the accounts between plants."""
