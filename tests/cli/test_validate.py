def test_table_shows_hits_misses_and_what_is_left_out(cli):
    outcome = cli("validate", "liu")
    assert outcome.status == 0
    assert outcome.out.index("Against measurements") < outcome.out.index("Liu, Allen")
    for text in ("Deviation", "modelled", "agrees, fitted", "MISS", "Not recomputed", "Summary"):
        assert text in outcome.out


def test_inch_pound_units_convert_levels_and_differences(cli):
    lines = cli("validate", "liu", "--markdown", "--units", "ip").out.splitlines()
    first = next(line for line in lines if "2 mm, 2 m/s: supply" in line)
    assert "[°F]" in first and "| 46.94 |" in first and "| ±0.9 |" in first  # 8.3 ± 0.5 °C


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
