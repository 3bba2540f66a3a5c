"""The one dispatcher, which chooses the settings of every plant's stages.

`dispatcher` is its node in a plant's graph. At each step, `response` fits a closed form to a few
trials of each stage, `estimate` joins those and closes the loop through a room or hall, `search`
finds the best settings on them, and `decision` checks that choice on the real equipment.
"""
