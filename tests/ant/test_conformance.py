from tests.support.conformance import each_case, replay


@each_case("ant")
def test_agrees_with_ant(case, tmp_path):
    replay(case, tmp_path)
