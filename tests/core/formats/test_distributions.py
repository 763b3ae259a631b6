import pytest

from tests.core.formats.files import read, refused

CURVE = [[-170, 0.9], [-160, 0.1]]


@pytest.mark.parametrize(
    "text",
    [
        "epfd_db,share\n-170,0.9\n-160,0.1\n",
        "-170\t90\n-160\t10\n",
        "\ufeffOperator D\r\n\r\nepfd (dBW/m^2);Time exceeded (%)\r\n-160,0;0\r\n-170,0;10\r\n",
        "Level (dB),% of time not exceeded\n-170,90\n-160,100\n",
        "EPFD,CDF\n\u2212170 dB,0.9\n\u2212160 dB,1\n",
        "epfd,Probability\n-180,100%\n-170,10%\n-160,0%\n",
    ],
)
def test_a_table_as_people_save_it(text):
    assert read(text, "distribution").value["points"] == CURVE


def test_silence_a_faint_tail_and_the_bandwidth_are_kept():
    value = read("epfd (dB(W/m²) in 1 MHz),share\nno signal,0.5\n-165,0.5\n-150,1e-12\n", "distribution").value
    assert value == {"points": [[None, 0.5], [-165, 0.5], [-150, 1e-12]], "reference_bandwidth_khz": 1000}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("epfd,share\n-170,0.8\n-160,0.1\n", "add to 0.9"),
        ("-170,100\n-160,0\n", "Could be"),
        ("epfd,% exceeded\n-170,100\n-160,10\n", "peak is unknown"),
        ("epfd,% exceeded\n-170,10\n-165,20\n-160,0\n", "longer than a lower one"),
        ("epfd,share\n170,1\n", "Out of range"),
        ("epfd (dBm/m2),share\n-140,1\n", "unit"),
    ],
)
def test_a_doubtful_table_is_refused(text, words):
    assert words in str(refused(text, "distribution"))
