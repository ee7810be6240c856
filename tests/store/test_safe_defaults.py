"""Options stay with a dataset, and neither a load nor an output destroys anything unasked."""

import json
import os
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

import dmlex_ld
from dmlex_ld.cli import main
from tests.samples import EXAMPLE, saved

SHEET = "Word,English,Remarks,Source\nbalo,basket,ZZ ask Ana,YY book\nkemi,river,ZZ rude,YY tape\n"
SYLLABLES = [consonant + vowel for consonant in "bdfgklmnpr" for vowel in "aeiou"]
WORDS = [f"{one}{other}" for one in SYLLABLES[::5] for other in SYLLABLES[1::5]]


class Done(NamedTuple):
    status: int
    text: str


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(each) for each in arguments])
        return Done(status, "".join(capsys.readouterr()))

    return run


def published(name="words"):
    dmlex_ld.export("dmlex-store", name, "published.json")
    return Path("published.json").read_text(encoding="utf-8")


def word_list(words, ids=False, meaning="thing number {}"):
    entries = [
        {
            **({"id": str(number)} if ids else {}),
            "headword": word,
            "senses": [{"definitions": [{"text": meaning.format(number)}]}],
        }
        for number, word in enumerate(words, 1)
    ]
    return saved(Path(), {"langCode": "qaa", "entries": entries}, "words.json")


def entry_count():
    return dmlex_ld.open_store().datasets()[0].entries


# Options stay


def test_a_reload_keeps_the_options_and_says_so(run):
    saved(Path(), SHEET, "words.csv")
    first = run("load", "words.csv", "--lang", "sw", "--map", "ignore=Remarks")
    again = run("load", saved(Path(), SHEET + "nipa,dog,ZZ,YY\n", "words.csv"))
    assert "earlier options" not in first.text
    assert "words keeps its earlier options: --lang sw --map ignore=Remarks." in again.text
    assert "nipa" in published() and "ZZ" not in published()
    assert json.loads(published())["langCode"] == "sw"


def test_an_option_replaces_its_value_and_a_map_only_that_of_its_column(run):
    saved(Path(), SHEET, "words.csv")
    run("load", "words.csv", "--lang", "sw", "--map", "ignore=Remarks")
    run("load", "words.csv", "--lang", "qaa", "--map", "ignore=Source")
    assert "ZZ" not in published() and "YY" not in published()
    run("load", "words.csv", "--map", "note= source")
    assert "ZZ" not in published() and "YY" in published()
    assert json.loads(published())["langCode"] == "qaa"


def test_options_can_be_forgotten_singly_or_all(run):
    saved(Path(), SHEET, "words.csv")
    saved(Path(), "Our *preface*", "about.md")
    options = "--lang", "sw", "--title", "Ours", "--about", "about.md", "--map", "ignore=Remarks"
    run("load", "words.csv", *options)
    site = dmlex_ld.create_app("dmlex-store").test_client()
    assert "<em>preface</em>" in site.get("/words/about").text
    assert run("load", "words.csv", "--about", "").status == 0
    assert "<em>preface</em>" not in site.get("/words/about").text
    assert "ZZ" not in published()
    run("load", "words.csv", "--reset-options", "--lang", "qaa")
    assert "ZZ" in published()
    assert dmlex_ld.open_store().datasets()[0].title != "Ours"
    assert "--map" not in run("load", "words.csv").text.partition("\n")[0]


def test_a_flag_stays_until_it_is_turned_off(run):
    faulty = saved(Path(), {"langCode": "en", "entries": [{"headword": "a"}] * 2}, "words.json")
    assert run("load", faulty, "--repair").status == 0
    assert run("load", faulty).status == 0
    assert run("load", faulty, "--no-repair").status == 1


def test_a_kept_file_is_found_from_another_folder_and_read_again(run, tmp_path, monkeypatch):
    saved(Path(), SHEET, "words.csv")
    saved(Path(), '[pointers]\nignore = "Remarks"\n', "words.toml")
    saved(Path(), "First preface", "about.md")
    run("load", "words.csv", "--lang", "sw", "--pointers", "words.toml", "--about", "about.md")
    saved(Path(), "Second preface", "about.md")
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert run("load", "../words.csv", "--store", "../dmlex-store").status == 0
    monkeypatch.chdir(tmp_path)
    site = dmlex_ld.create_app("dmlex-store").test_client()
    assert "Second preface" in site.get("/words/about").text and "ZZ" not in published()

    Path("about.md").unlink()
    assert run("load", "words.csv").status == 0
    assert "Second preface" in site.get("/words/about").text
    Path("words.toml").unlink()
    refused = run("load", "words.csv")
    assert (
        refused.status == 1 and "words.toml" in refused.text and "--reset-options" in refused.text
    )


def test_no_local_path_is_published(run, tmp_path):
    saved(Path(), '[pointers]\nignore = "Remarks"\n', "words.toml")
    run("load", saved(tmp_path, SHEET, "words.csv"), "--lang", "sw", "--pointers", "words.toml")
    assert run("static", "site").status == 0
    files = [each for each in Path("site").rglob("*") if each.is_file()]
    assert files and not any(tmp_path.name.encode() in each.read_bytes() for each in files)


def test_python_keeps_them_too_for_paths_and_documents(run):
    sheet = saved(Path(), SHEET, "words.csv")
    dmlex_ld.load("dmlex-store", dmlex_ld.read(sheet, lang="sw", map=["ignore=Remarks"]))
    for source in (sheet, dmlex_ld.read(sheet, lang="sw")):
        loaded = dmlex_ld.load("dmlex-store", source)
        assert "options-kept" in [each.code for each in loaded.findings]
        assert "ZZ" not in published() and loaded.datasets[0].language == "sw"


def test_a_file_that_is_saved_in_another_way_is_still_read_right(run):
    text = "Word,English,Remarks\ncafé,coffee,ZZ\nbalo,basket,ZZ\n"
    options = "--lang", "fr", "--map", "ignore=Remarks", "--encoding", "cp1252", "--from", "csv"
    run("load", saved(Path(), text.encode("cp1252"), "words.csv"), *options)
    assert "no entry changed" in run("load", saved(Path(), text, "words.csv")).text
    run("export", "words", "words.xml")
    assert run("load", "words.xml").status == 0
    assert "café" in published()


def test_each_dictionary_of_a_file_has_its_options(run):
    two = [{"langCode": tag, "entries": [{"headword": "a"}] * 2} for tag in ("en", "de")]
    assert run("load", saved(Path(), two, "words.json"), "--repair").status == 0
    assert run("load", "words.json").status == 0


def test_damaged_options_are_not_taken_for_none(run):
    run("load", saved(Path(), SHEET, "words.csv"), "--lang", "sw", "--map", "ignore=Remarks")
    next(Path("dmlex-store").glob("generations/*/dataset-words/particulars.json")).write_text("{")
    refused = run("load", "words.csv")
    assert refused.status == 1 and "--reset-options" in refused.text
    assert run("load", "words.csv", "--reset-options", "--lang", "sw").status == 0


def test_a_sound_goes_with_its_entry_though_its_folder_is_gone(run):
    Path("sounds").mkdir()
    entries = [{"headword": w, "pronunciations": [{"soundFile": f"{w}.wav"}]} for w in WORDS[:2]]
    for word in WORDS[:2]:
        saved(Path("sounds"), b"RIFF", f"{word}.wav")
    file = saved(Path(), {"langCode": "qaa", "entries": entries}, "words.json")
    run("load", file, "--media", "sounds")
    shutil.rmtree("sounds")
    run("load", saved(Path(), {"langCode": "qaa", "entries": entries[:1]}, "words.json"))
    site = dmlex_ld.create_app("dmlex-store").test_client()
    assert [site.get(f"/words/media/{w}.wav").status_code for w in WORDS[:2]] == [200, 404]


# A load that would destroy


@pytest.mark.parametrize(
    ("before", "after", "stops"),
    [
        (100, 80, False),
        (100, 79, True),
        (20, 10, False),
        (20, 9, True),
        (3, 1, False),
        (1, 0, True),
    ],
)
def test_a_load_stops_past_a_fifth_and_ten_or_at_all(run, before, after, stops):
    run("load", word_list(WORDS[:before]))
    done = run("load", word_list(WORDS[:after]))
    assert (done.status, entry_count()) == ((1, before) if stops else (0, after))
    if stops:
        assert f'"{WORDS[after]}"' in done.text and "--force" in done.text
        assert (run("load", "words.json", "--force").status, entry_count()) == (0, after)


def test_force_does_not_stay(run):
    run("load", word_list(WORDS), "--force")
    assert "would remove 50 of the 100 entries of words" in run("load", word_list(WORDS[:50])).text


@pytest.mark.parametrize("ids", [False, True])
def test_another_dictionary_of_the_same_name_and_size_stops(run, ids):
    run("load", word_list(WORDS[:30], ids))
    others = [f"x{word}zyq"[::-1].upper() for word in WORDS[30:60]]
    assert "all 30 entries" in run("load", word_list(others, ids, "a wholly other {}th")).text


@pytest.mark.parametrize("ids", [False, True])
def test_respelling_rewording_and_sorting_remove_nothing(run, ids):
    run("load", word_list(WORDS[:30], ids))
    respelt = [f"{word}h" for word in WORDS[:30]]
    assert run("load", word_list(respelt, ids)).status == 0
    assert run("load", word_list(respelt, ids, "quite new words, {}")).status == 0
    assert run("load", word_list(respelt[::-1], not ids)).status == 0


def test_a_refused_file_holds_back_the_others_too(run):
    run("load", word_list(WORDS))
    with pytest.raises(dmlex_ld.InvalidDataError, match="would-remove"):
        dmlex_ld.load("dmlex-store", EXAMPLE, word_list(WORDS[:5]))
    assert [each.entries for each in dmlex_ld.open_store().datasets()] == [100]


def test_a_damaged_index_does_not_let_a_short_file_through(run):
    run("load", word_list(WORDS))
    next(Path("dmlex-store").glob("generations/*/dataset-words/index.sqlite")).write_text("x")
    assert "would remove 95 of the 100" in run("load", word_list(WORDS[:5])).text


def test_a_load_that_changes_nothing_uses_up_no_rollback_step(run):
    run("load", word_list(WORDS[:3]), "--history")
    assert "`rollback` undoes" in run("load", word_list(WORDS[:4])).text
    for _ in range(3):
        assert "`rollback` undoes" not in run("load", "words.json").text
    assert (run("rollback").status, entry_count()) == (0, 3)


@pytest.mark.parametrize("options", [("--title", "New"), ("--history",), ("--alphabet", "b a")])
def test_a_change_of_options_alone_can_be_rolled_back(run, options):
    run("load", word_list(WORDS[:3]))
    run("load", word_list(WORDS[:4]))
    run("load", "words.json", *options)
    assert (run("rollback").status, entry_count()) == (0, 4)


# Master files


def contents():
    return {each: each.read_bytes() for each in Path().rglob("*") if each.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "convert other.xml other.xml",
        "convert other.xml link-to-other.xml",
        "convert other.xml hard-link.xml",
        "convert folder folder/birds.xml",
        "convert other.xml birds.xml",
        "convert other.xml dmlex-store/store.json",
        "convert other.xml dmlex-store/new.json --store elsewhere",
        "convert words.csv words.toml --to json --pointers words.toml --lang sw",
        "proof other.xml --output other.xml",
        "proof folder --output folder/birds.xml",
        "proof other.xml --output birds.xml",
        "export birds birds.xml",
        "export birds words.toml --to json",
        "export birds held/birds.xml",
        "export birds dmlex-store/dumps/birds.xml",
        "link birds held --output birds.xml --overwrite",
        "link birds held --output dmlex-store/links.tsv",
        "link birds held --output other.xml",
        "static dmlex-store/site",
        "backup dmlex-store/copy",
    ],
)
def test_no_output_replaces_a_master_file_or_enters_a_store(run, portal, command):
    shutil.copytree(portal, Path(), dirs_exist_ok=True, symlinks=True)
    for file in Path("dmlex-store").rglob("particulars.json"):  # As if loaded in this folder.
        file.write_text(file.read_text().replace(str(portal), str(Path.cwd())))
    os.link("other.xml", "hard-link.xml")
    before = contents()
    assert run(*command.split()).status == 2
    assert contents() == before


@pytest.fixture(scope="module")
def portal(tmp_path_factory):
    folder = tmp_path_factory.mktemp("portal")
    for name in ("birds.xml", "other.xml", "folder/birds.xml", "held/birds.xml"):
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(EXAMPLE, folder / name)
    (folder / "link-to-other.xml").symlink_to("other.xml")
    pointers = saved(folder, '[pointers]\nignore = "Remarks"\n', "words.toml")
    words = dmlex_ld.read(saved(folder, SHEET, "words.csv"), lang="sw", pointers=pointers)
    dmlex_ld.load(folder / "dmlex-store", folder / "birds.xml", folder / "held", words)
    return folder


def test_python_writes_over_no_source_either(tmp_path):
    file = Path(shutil.copy(EXAMPLE, tmp_path))
    with pytest.raises(dmlex_ld.UsageError, match="is an input"):
        dmlex_ld.write(dmlex_ld.read(file), file)
    assert file.read_bytes() == EXAMPLE.read_bytes()


def test_other_files_are_replaced_and_a_lost_source_can_be_restored(run):
    run("load", shutil.copy(EXAMPLE, "birds.xml"), shutil.copy(EXAMPLE, "other.xml"))
    for _ in range(2):
        assert run("convert", "birds.xml", "birds.json").status == 0
        assert run("link", "birds", "other", "--output", "links.tsv", "--overwrite").status == 0
    Path("birds.xml").unlink()
    assert run("export", "birds", "birds.xml").status == 0


def test_a_dictionary_that_a_file_no_longer_holds_goes_only_with_force(run):
    def resources(*words):
        saved(Path(), [{"langCode": "en", "entries": [{"headword": w}]} for w in words], "d.json")

    resources("balo", "kemi", "tavu")
    assert run("load", "d.json").status == 0
    resources("balo", "kemi")
    assert "the only entry of d-3" in run("load", "d.json").text
    assert "Removed d-3" in run("load", "d.json", "--force").text
    assert [each.name for each in dmlex_ld.open_store().datasets()] == ["d-1", "d-2"]
