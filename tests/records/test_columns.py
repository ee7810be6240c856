"""How a spreadsheet's columns are recognised, and how its rows become entries."""
# ruff: noqa: E501

import shlex

import pytest

import dmlex_ld
from tests.pointers.importing import entry, forms, notes
from tests.records.importing import examples, finding, links, meanings, read, refusal
from tests.samples import saved
from tests.serving import run


@pytest.mark.parametrize(
    "header",
    [
        "headword,pos,en_gloss",
        " Head Word ,PART_OF_SPEECH,Gloss (English)",
        "Haedword,Part of speach,English translaton",
        "Palabra,Categoría gramatical,Inglés",
        "Mot,Nature,Traduction en anglais",
        "Stichwort,Wortart,Englisch",
        "Слово,Часть речи,Перевод на английский",
        "Kata,Kelas kata,Bahasa Inggris",
        "词条,词性,英语",
        "الكلمة,نوع الكلمة,الإنجليزية",
        "Swahili,Type,en",
        "Plimmish,,English",
    ],
)
def test_headers_are_recognised(tmp_path, header):
    dictionary, _ = read(tmp_path, f"{header}\nplim,noun,basket\ndrov,verb,walk\n", lang="sw")
    plim = entry(dictionary, "plim")
    assert (plim["partsOfSpeech"], meanings(plim)) == (["noun"], [["basket@en"]])


def test_the_headword_need_not_come_first_and_its_column_may_name_its_language(tmp_path):
    dictionary, findings = read(tmp_path, ",English,Danish,Speaker\n1,tree,træ,Bo\n2,egg,æg,Bo\n")
    assert dictionary["langCode"] == "da"
    assert meanings(entry(dictionary, "træ")) == [["tree@en"]]
    assert notes(entry(dictionary, "træ")["senses"][0]) == [("Speaker", "Bo")]
    taken = finding(findings, "fields").message
    assert taken.splitlines()[1:3] == [
        '  headword          "Danish"',
        '  translation (en)  "English"',
    ]


def test_columns_are_recognised_by_their_values(tmp_path):
    content = "word,gloss,a,b,c,d\nplim,basket,n.,/plɪm/,plim.mp3,my plim.JPG\n"
    plim = entry(read(tmp_path, content)[0], "plim")
    assert plim["partsOfSpeech"] == ["n."]
    assert plim["pronunciations"] == [
        {"transcriptions": [{"text": "/plɪm/"}]},
        {"soundFile": "plim.mp3"},
    ]
    assert plim["senses"][0]["x-pictures"] == [{"file": "my%20plim.JPG"}]


def test_levels_are_no_parts_of_speech(tmp_path):
    plim = entry(read(tmp_path, "word,gloss,band\nplim,basket,A2\ndrov,walk,A1\n")[0], "plim")
    assert "partsOfSpeech" not in plim


def test_rows_with_the_same_headword_and_part_of_speech_are_one_entry(tmp_path):
    content = "word,pos,en,fr\nplim,n,basket,panier\ndrov,v,walk,\nplim ,n,hat,\nplim,v,to dry,\n"
    entries = read(tmp_path, content)[0]["entries"]
    assert [(each["headword"], meanings(each)) for each in entries] == [
        ("plim", [["basket@en", "panier@fr"], ["hat@en"]]),
        ("drov", [["walk@en"]]),
        ("plim", [["to dry@en"]]),
    ]


@pytest.mark.parametrize(
    "content",
    [
        "word,sense no,en\nplim,1,basket\nplim,1,creel\nplim,2,hat\n",
        "word,sense no,en\nplim,1,basket; creel\n,2,hat\n",
        "word,translation number,restriction,en\nplim,1,,basket\nplim,2,,creel\nplim,3,worn,hat\n",
        "word,en_gloss,s2.en_gloss\nplim,basket; creel,hat\n",
        "word,English meaning 1,English meaning 2\nplim,basket; creel,hat\n",
    ],
)
def test_a_row_may_be_an_entry_a_sense_or_a_translation(tmp_path, content):
    plim = entry(read(tmp_path, content)[0], "plim")
    assert meanings(plim) == [["basket@en", "creel@en"], ["hat@en"]]


def test_numbered_translations_are_one_sense(tmp_path):
    content = "title,translation,translation_2,note,note_2\nplim,basket,creel (big; flat),a,b\n"
    plim = entry(read(tmp_path, content, target_lang="en")[0], "plim")
    assert meanings(plim) == [["basket@en", "creel (big; flat)@en"]]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("gloss1,ex1,ex1 English,gloss2,ex2,ex2 English", "basket,A plim.,A basket.,hat,My plim.,My hat."),
        ("gloss 1,gloss 2,example 1,example 2,example translation 1,example translation 2", "basket,hat,A plim.,My plim.,A basket.,My hat."),
        ("en_gloss,vernacular_exampleSentence,en_exampleSentence,s2.en_gloss,s2.default_vernacular_exampleSentence,s2.en_exampleSentence", "basket,A plim.,A basket.,hat,My plim.,My hat."),
    ],
)  # fmt: skip
def test_numbered_examples_go_to_their_senses(tmp_path, header, row):
    plim = entry(read(tmp_path, f"lexeme,{header}\nplim,{row}\n", target_lang="en")[0], "plim")
    assert meanings(plim) == [["basket@en"], ["hat@en"]]
    assert list(map(examples, plim["senses"])) == [
        [["A plim.", "A basket.@en"]],
        [["My plim.", "My hat.@en"]],
    ]


def test_a_translation_after_an_example_is_of_that_example(tmp_path):
    content = (
        "word,English,sentence,English translation\nplim,basket,Ka plim mu.,It is my basket.\n"
    )
    plim = entry(read(tmp_path, content)[0], "plim")
    assert meanings(plim) == [["basket@en"]]
    assert examples(plim["senses"][0]) == [["Ka plim mu.", "It is my basket.@en"]]


def test_forms_topics_and_links(tmp_path):
    content = (
        "word,English,plural,variant,semantic domain,synonyms\n"
        'plim,basket,plims,plym,tools|farm,"skeb, tarnel"\nskeb,creel,-,,,\n'
    )
    dictionary, findings = read(tmp_path, content)
    plim = entry(dictionary, "plim")
    assert forms(plim) == [("plural", "plims"), ("variant", "plym")]
    assert plim["senses"][0]["labels"] == ["tools", "farm"]
    assert links(dictionary) == [("synonym", "plim", "skeb")]
    assert notes(plim["senses"][0]) == [("synonym", "tarnel")]
    assert forms(entry(dictionary, "skeb")) == []
    assert '"tarnel"' in finding(findings, "unresolved-link").message


def test_definitions_in_plain_english_are_not_taken_for_the_headwords_language(tmp_path):
    rows = "".join(f"plim{n},a basket for the seeds of a plant that is dried\n" for n in range(5))
    dictionary, _ = read(tmp_path, "word,definition\n" + rows, lang="sw")
    assert meanings(dictionary["entries"][0])[0][0].endswith("@en")


def test_an_id_that_two_entries_have_becomes_a_note_on_both(tmp_path):
    dictionary, _ = read(
        tmp_path, "id,word,en\nk7,plim,basket\nk7,skeb,basket\nk8,drov,walk\nk9,drov,go"
    )
    assert [each.get("id") for each in dictionary["entries"]] == [None, None, "k8"]
    assert notes(entry(dictionary, "skeb")) == notes(entry(dictionary, "plim")) == [("id", "k7")]


@pytest.mark.parametrize("step", [1, -1])
def test_ids_are_recognised_wherever_the_few_repeated_ones_stand(tmp_path, step):
    rows = ["k0,skeb,basket", *(f"k{n},plim{n},basket {n}" for n in range(400))]
    dictionary, _ = read(tmp_path, "\n".join(["id,word,en", *rows[::step]]))
    assert entry(dictionary, "plim7")["id"] == "k7"


def test_a_row_without_a_headword_is_reported_and_joins_no_other_entry(tmp_path):
    dictionary, findings = read(tmp_path, "word,en\nplim,basket\n\n,hat\ndrov,walk\n")
    assert meanings(entry(dictionary, "plim")) == [["basket@en"]]
    assert "hat" not in str(dictionary)
    warning = finding(findings, "no-headword")
    assert (warning.line, warning.object) == (4, 'row 4, column A ("word")')


def test_gaps_in_a_list_of_meanings_are_not_senses_of_the_word_above(tmp_path):
    dictionary, _ = read(tmp_path, "English,word\nbasket,plim\nhat,\ncart,\ncalf,\nwalk,drov\n")
    assert meanings(entry(dictionary, "plim")) == [["basket@en"]]


DOUBTFUL = "English,Upper Vale,Lowvale\nbasket,plim,plom\nwalk,drov,druv\n"


def test_a_headword_in_doubt_stops_with_an_option_that_works(tmp_path):
    file = saved(tmp_path, DOUBTFUL, "words.csv")
    stop = refusal(file)
    assert stop.code == "choice-needed"
    option = stop.message.partition("Add one of: ")[2].partition(" (as in")[0]
    assert option == '--map "headword=Upper Vale"'
    done = run("convert", file, "-", "--to", "nvh", *shlex.split(option))
    assert "entry: plim" in done.stdout


def test_map_overrules_the_guesses(tmp_path):
    options = ["headword=lowvale", "translation:fr=English", "ignore=B"]
    dictionary, _ = read(tmp_path, DOUBTFUL, map=options)
    assert meanings(entry(dictionary, "plom")) == [["basket@fr"]]
    assert "plim" not in str(dictionary)


def test_a_sheet_without_a_header_is_mapped_by_letters(tmp_path):
    file = saved(tmp_path, "plim;basket\ndrov;walk\n", "words.csv")
    assert "--map headword=A" in refusal(file).message
    dictionary, _ = read(tmp_path, file.read_text(), map=["headword=A"], target_lang="en")
    assert [meanings(each) for each in dictionary["entries"]] == [[["basket@en"]], [["walk@en"]]]


def test_a_slip_in_map_is_named(tmp_path):
    file = saved(tmp_path, DOUBTFUL, "words.csv")
    assert 'Did you mean "Lowvale"?' in refusal(file, map=["headword=Lowvail"]).message
    for option, advice in (("hedword=B", '"headword"'), ("B", "POINTER="), ("note:x y=B", "tag")):
        with pytest.raises(dmlex_ld.UsageError, match=advice):
            dmlex_ld.read(file, map=[option])
    with pytest.raises(dmlex_ld.UsageError, match="--map is not for DMLex JSON"):
        dmlex_ld.read(saved(tmp_path, {"headword": "plim"}), map=["headword=B"])


def test_the_drafted_pointer_file_gives_the_same_and_can_be_changed(tmp_path):
    content = 'No.,Danish,"the ""gloss""",pos,English example,example,zorp\n1,træ,tree,n,A tree.,Et træ.,x\n'
    draft = run("pointers", saved(tmp_path, content, "words.csv"), "--lang", "da").stdout
    assert "1 value" in draft
    same, _ = read(tmp_path, content, pointers=saved(tmp_path, draft, "same.toml"))
    assert same == read(tmp_path, content, lang="da")[0]
    changed = 'title = "Trees"\n' + draft.replace("note = [", "ignore = [").replace(
        "ignore = [", "id = [", 1
    )
    dictionary, _ = read(tmp_path, content, pointers=saved(tmp_path, changed, "changed.toml"))
    assert dictionary["title"] == "Trees"
    assert "secret" not in str(dictionary)


def test_the_proof_shows_each_cell_as_text(tmp_path):
    file = saved(tmp_path, "word,English,<b>x</b>\nplim,basket,<script>1</script>\n", "words.csv")
    page = run("proof", file, "--output", "-").stdout
    assert "&lt;b&gt;x&lt;/b&gt;: " in page
    assert "<script>1" not in page


@pytest.mark.parametrize(
    "above",
    ["Language,Swahili\nAuthor,Bo\n\n", "Title,My words\nAuthor,Bo\nDate,May\nSource,Ana\nPage,x\n", "Swahili list,English draft\n"],
)  # fmt: skip
def test_facts_above_the_table_are_not_its_header(tmp_path, above):
    dictionary, _ = read(tmp_path, above + "Word,English\nplim,basket\n", lang="sw")
    assert [(e["headword"], meanings(e)) for e in dictionary["entries"]] == [("plim", [["basket@en"]])]  # fmt: skip


@pytest.mark.parametrize(
    ("content", "first"),
    [
        ("Plimmish,English\nkata,word\ndrov,walk\n", "kata"),
        ("Word,IPA,Gloss\nplim,[plim],(past tense)\ndrov,[drov],walk\n", "plim"),
        ("Plimmish,English,Note\nplim,required,(rare)\ndrov,walk,\n", "plim"),
        ("Lexeme,Form,English\n1,plim,basket\n2,drov,walk\n", "plim"),
    ],
)
def test_an_entry_is_no_header_or_help_and_a_number_no_headword(tmp_path, content, first):
    assert [each["headword"] for each in read(tmp_path, content)[0]["entries"]] == [first, "drov"]


@pytest.mark.parametrize(
    "content",
    [
        "Word,Meaning,Example,Meaning,Example\nplim,basket,Ka plim.,hat,Plim mu.\n",
        "Word,Sense,English,Example\nplim,a,basket,Ka plim.\nplim,b,hat,Plim mu.\n",
    ],
)
def test_senses_by_repeated_columns_or_by_letters(tmp_path, content):
    plim = entry(read(tmp_path, content, target_lang="en")[0], "plim")
    assert meanings(plim) == [["basket@en"], ["hat@en"]]
    assert list(map(examples, plim["senses"])) == [[["Ka plim."]], [["Plim mu."]]]


@pytest.mark.parametrize("last", ["Example translation", "Translation", "English"])
def test_a_short_example_is_translated_into_the_language_of_the_meanings(tmp_path, last):
    content = f"Word,English,Example,{last}\nplim,basket,Kaplim.,My basket.\n"
    plim = entry(read(tmp_path, content, lang="sw")[0], "plim")
    assert meanings(plim) == [["basket@en"]]
    assert examples(plim["senses"][0]) == [["Kaplim.", "My basket.@en"]]


def test_the_translation_of_no_example_is_a_note(tmp_path):
    content = "Word,English,Example,English example\nplim,basket,N/A,My basket.\n"
    (sense,) = entry(read(tmp_path, content, lang="sw")[0], "plim")["senses"]
    assert (examples(sense), notes(sense)) == ([], [("English example", "My basket.")])


def test_tables_side_by_side_are_refused(tmp_path):
    content = "Word,English,Word,English\nplim,basket,Ka drov.,I walk.\n"
    assert "--map example=C" in refusal(saved(tmp_path, content, "words.csv")).message
    plim = entry(read(tmp_path, content, map=["example=C"])[0], "plim")
    assert examples(plim["senses"][0]) == [["Ka drov.", "I walk.@en"]]


def test_words_of_several_languages_get_a_warning(tmp_path):
    content = "Language,Word,English\nPlimmish,plim,basket\nLowvale,plom,basket\n"
    assert '"Lowvale"' in finding(read(tmp_path, content, lang="sw")[1], "no-language").message


def test_a_mapped_column_keeps_its_language_and_an_ignored_one_takes_its_namesake(tmp_path):
    content = "Word,Note,French,Note\nplim,secret,panier,secret too\n"
    dictionary, _ = read(tmp_path, content, lang="sw", map=["definition=French", "ignore=Note"])
    assert meanings(entry(dictionary, "plim")) == [["panier@fr"]]
    assert "secret" not in str(dictionary)


def test_map_takes_a_header_of_two_letters(tmp_path):
    content = "qx,qy\nplim,basket\ndrov,walk\n"
    dictionary, _ = read(tmp_path, content, map=["headword=qx", "translation:en=qy"])
    assert [each["headword"] for each in dictionary["entries"]] == ["plim", "drov"]


def test_a_row_that_may_be_no_entry_gets_a_warning(tmp_path):
    text = "Word,English\nplim,basket\nAnimals,\ndrov,walk\nsnek,fish\n"
    found = finding(read(tmp_path, text, lang="sw")[1], "doubtful-rows")
    assert (found.line, "heading" in found.message) == (3, True)


def test_a_ditto_mark_repeats_the_cell_above(tmp_path):
    dictionary, _ = read(tmp_path, "Word,English\nplim,basket\n〃,creel\ndrov,walk\n", lang="sw")
    assert meanings(entry(dictionary, "plim")) == [["basket@en"], ["creel@en"]]
