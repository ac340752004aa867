"""Ordinary paragraphs in the code pages that their languages were saved in."""

import random
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from explorer.formats.errors import ReadError
from explorer.formats.text_encodings import decode
from explorer.lab.teaching import lesson_file

PARAGRAPHS = [
    ("cp1252", "Après le déjeuner, nous sommes allés à la bibliothèque, où l'élève a lu."),
    ("cp1252", "Die Bäume müssen nach jeder Änderung höhenbalanciert sein, sonst wird es größer."),
    ("cp1252", "Mañana iré a la estación con mi tía, y después comeremos allí. ¿Vienes tú?"),
    ("cp1252", "La città è più bella la sera, perché c'è meno gente e si può camminare."),
    ("cp1252", "As informações não estão disponíveis, mas você poderá vê-las amanhã de manhã."),
    ("cp1252", "Við fórum á ströndina í gær og þar var mjög fallegt veður allan daginn."),
    ("cp1252", "På søndag skal vi på tur til øya, og været ser ut til å bli bra."),
    ("cp1250", "A hétfői előadáson a gyűrűkről és a fák egyensúlyáról beszélünk, később szünet."),
    ("cp1250", "Včera večer jsme šli přes most do města a dlouho jsme čekali na poslední vůz."),
    ("cp1250", "Wczoraj poszliśmy nad jezioro, gdzie łódki kołysały się na wodzie aż do późna."),
    ("iso8859_2", "Wczoraj poszliśmy nad jezioro, gdzie są łódki, które kołyszą się aż do późna."),
    ("cp1254", "Dün akşam arkadaşlarımla sahile gittik ve güneşin batışını seyrettik."),
    ("cp1257", "Vakar ėjome į mišką rinkti grybų, o vakare grįžome namo pavargę ir laimingi."),
    ("cp1251", "Вчера вечером мы долго гуляли по набережной и говорили о будущей поездке."),
    ("koi8_r", "Вчера вечером мы долго гуляли по набережной и говорили о будущей поездке."),
    ("cp1253", "Χθες το βράδυ περπατήσαμε δίπλα στη θάλασσα και μιλήσαμε για το ταξίδι μας."),
    ("cp1255", "אתמול בערב הלכנו לאורך החוף ודיברנו על הטיול שאנחנו מתכננים לקיץ הבא."),
    ("cp949", "어제 저녁에 우리는 강가를 오래 걸으면서 다음 여행에 대해 이야기했습니다."),
    ("big5", "昨天晚上我們沿著河邊走了很久，一直在討論下一次的旅行要去哪裡。"),
    ("iso2022_jp", "昨日の夜は川沿いを長く歩きました。"),
    ("iso2022_kr", "어제 저녁에 우리는 걸었습니다."),
]  # fmt: skip


@pytest.mark.parametrize(("encoding", "text"), PARAGRAPHS)
def test_a_paragraph_is_read_rightly(encoding, text):
    found, guess = decode(text.encode(encoding), Path("a.txt"), "text", None)
    assert found == text
    assert guess.encoding in guess.remark("a.txt")


def test_a_character_with_two_codes_does_not_rule_its_code_page_out():
    data = (
        "受付は髙".encode("cp932")[:-2]
        + b"\xfb\xfc"
        + "木さんが担当します。よろしくお願いします。".encode("cp932")
    )
    assert data.decode("cp932").encode("cp932") != data
    assert decode(data, Path("a.txt"), "text", None)[0] == data.decode("cp932")


def test_a_doubtful_guess_lists_its_rivals_with_what_they_read():
    _, guess = decode("Sì, è così.".encode("cp1252"), Path("a.txt"), "text", None)
    previews = dict(guess.rivals)
    assert (previews["cp1252"], previews["cp1250"]) == ("Sì, è così.", "Sě, č cosě.")
    assert f"could also be {guess.rivals[1].encoding}" in guess.remark("a.txt")


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("euc_kr", "파일을 열고 나서 Tree 메뉴에서 node를 선택합니다"),
        ("euc_jp", "ファイルを開いてから Tree メニューで node を選びます"),
        ("gbk", "打开文件以后，在 Tree 菜单中选择一个 node"),
        ("cp950", "打開檔案以後，在 Tree 選單中選擇一個 node，價格是 5€"),
        ("koi8_r", "Откройте файл и выберите node в меню Tree"),
    ],
)
@pytest.mark.parametrize("frame", ["# Usage\n\nRun `make all`. {}\n", "int n = 0; /* {} */\n"])
def test_latin_words_do_not_hide_the_script(encoding, words, frame):
    text = frame.format(words)
    assert decode(text.encode(encoding), Path("a.txt"), "text", None)[0] == text


@pytest.mark.parametrize("lead", ["", "x", "x" * 20_001], ids=len)
def test_a_long_line_is_sampled_wherever_that_cuts_it(lead):
    text = lead + "今天的天气很好，我们去公园散步。" * 2000
    assert decode(text.encode("gbk"), Path("a.txt"), "text", None)[0] == text


def test_any_bytes_are_read_whole_or_refused():
    rng, read = random.Random(1), 0
    for _ in range(100):
        data = bytes(rng.choices(range(32, 256), k=rng.randint(1, 30)))
        with suppress(ReadError):
            text, guess = decode(data, Path("a.txt"), "text", None)
            assert text == data.decode(guess.encoding if guess else "utf-8")
            assert all(data.decode(rival.encoding) for rival in (guess.rivals if guess else ()))
            read += 1
    assert read > 90


def test_utf8_does_not_import_chardet(monkeypatch):
    monkeypatch.setitem(sys.modules, "chardet", None)
    assert decode("é".encode(), Path("a.txt"), "text", None) == ("é", None)
    assert decode("# coding: gbk\né".encode(), Path("a.txt"), "text", None)[1].encoding == "utf-8"


def test_terminal_colours_are_not_taken_for_iso_2022():
    log = b"\x1b[32mok\x1b(B\x1b[m done\n"
    assert decode(log, Path("a.log"), "text", None) == (log.decode(), None)


def test_a_lesson_is_decoded_like_any_file_and_says_so():
    source = 'format = 1\ntitle = "Копия пути"\n[[step]]\nsay = "Press Next."\n'
    lesson = lesson_file.parse(source.encode("cp1251"), Path("a.toml"))
    assert lesson.title == "Копия пути"
    assert "cp1251" in lesson.remark
    assert not lesson_file.parse(source.encode(), Path("a.toml")).remark
