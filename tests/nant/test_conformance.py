from tests.support.conformance import each_case, replay


@each_case("nant")
def test_agrees_with_the_recording(case, tmp_path):
    replay(case, tmp_path)
