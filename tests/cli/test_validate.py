def test_table_shows_hits_misses_and_what_is_left_out(cli):
    outcome = cli("validate", "liu")
    assert outcome.status == 0
    assert outcome.out.index("Against measurements") < outcome.out.index("Liu, Allen")
    for text in ("Deviation", "modelled", "agrees, fitted", "MISS", "Not recomputed", "Summary"):
        assert text in outcome.out


def test_json(cli):
    data = cli("validate", "WET_COIL", "wet_coil", "--json").json
    assert data["misses"] == sum(not figure["agrees"] for figure in data["figures"]) > 0
    (outlet, _) = (each for each in data["figures"] if each["quantity"] == "Primary outlet")
    assert (outlet["paper"], outlet["basis"], outlet["published"]) == ("wet_coil", "measured", 14.6)
    assert outlet["deviation"] == outlet["ours"] - 14.6
    assert all(each["reason"] for each in data["not_recomputed"])


def test_bad_input(cli):
    for arguments, cause in ((["lui"], "liu"), (["--json", "--markdown"], "Give one")):
        outcome = cli("validate", *arguments)
        assert (outcome.status, outcome.out) == (2, "")
        assert cause in outcome.err
