"""Valid dictionaries as DMLex JSON, made from a seed, with all 34 types and awkward text.

Written from the standard's text, without the project's description of the model.
"""

import random

# fmt: off
WORDS = (
    "bird", "AC/DC", "100%", "C#", "what?", "a~b_c\\d", "007", "..", "R&D", "<b>x</b>", "]]>",
    "=SUM(A1)", 'say"so"', "'n'", "שָׁלוֹם", "𠮷野家", "🍚", "café", "a:", "#1", ";--", "?>", "%41",
    "null", "{x}", "Ünï", "a\u00a0b",
)
# fmt: on
LANGUAGES = ("de", "cs", "pt-BR", "zh-Hant")
PARTS_OF_SPEECH = ("noun", "verb", "n-masc", "adj.")
LABELS = ("rare", "0_~", "old fashioned", "<é>")


def generated_dictionary(seed, entries=4):
    return _Generator(seed).resource(entries)


class _Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.serial = 0
        self.languages = self.random.sample(LANGUAGES, self.random.randint(1, 3))
        self.ids = {"entry": [], "sense": [], "collocate": []}

    def text(self):
        """No word comes twice in a text, and no text twice in a dictionary."""
        self.serial += 1
        words = self.random.sample(WORDS, self.random.randint(1, 4))
        return " ".join([*words, f"w{self.serial}"])

    def maybe(self, value):
        return value if self.random.random() < 0.6 else None

    def some(self, make, least=0, most=2):
        return [make() for _ in range(self.random.randint(least, most))]

    def among(self, values):
        return self.random.sample(values, self.random.randint(0, 2))

    def identifier(self, kind):
        if self.random.random() < 0.3:
            return None
        self.serial += 1
        self.ids[kind].append(f"{self.random.choice(WORDS)}-{self.serial}")
        return self.ids[kind][-1]

    def language(self):
        language = self.random.choice(self.languages)
        return language if len(self.languages) > 1 else self.maybe(language)

    def spans(self, text):
        spans, start = [], 0
        for word in text.split(" "):
            spans.append({"startIndex": start, "endIndex": start + len(word)})
            start += len(word) + 1
        return spans

    def with_placeholders(self, name):
        text = self.text()
        chosen = [span for span in self.spans(text) if self.random.random() < 0.2]
        return {name: text, "placeholderMarkers": chosen}

    def with_markers(self):
        text = self.text()
        marked = {"text": text, "headwordMarkers": [], "collocateMarkers": []}
        for span in self.spans(text):
            roll = self.random.random()
            if roll < 0.2:
                marked["headwordMarkers"].append(span)
            elif roll < 0.35:
                details = _present(
                    id=self.identifier("collocate"),
                    lemma=self.maybe(self.text()),
                    labels=self.among(LABELS),
                )
                marked["collocateMarkers"].append(span | details)
        return marked

    def sound(self):
        self.serial += 1
        return f"sounds/é{self.serial}.mp3"

    def pronunciation(self):
        sound = self.maybe(self.sound())
        return _present(
            soundFile=sound,
            transcriptions=self.some(
                lambda: _present(text=self.text(), scheme=self.maybe("en-fonipa")),
                least=0 if sound else 1,
            ),
            labels=self.among(LABELS),
        )

    def inflected_form(self):
        return _present(
            text=self.text(),
            tag=self.maybe("pl"),
            labels=self.among(LABELS),
            pronunciations=self.some(self.pronunciation, most=1),
        )

    def grammar(self):
        return {
            "partsOfSpeech": self.among(PARTS_OF_SPEECH),
            "labels": self.among(LABELS),
            "pronunciations": self.some(self.pronunciation, most=1),
            "inflectedForms": self.some(self.inflected_form, most=1),
        }

    def example(self):
        return _present(
            **self.with_markers(),
            sourceIdentity=self.maybe("corpus"),
            sourceElaboration=self.maybe(self.text()),
            soundFile=self.maybe(self.sound()),
            labels=self.among(LABELS),
            exampleTranslations=self.some(
                lambda: _present(
                    **self.with_markers(), langCode=self.language(), labels=self.among(LABELS)
                )
            ),
        )

    def sense(self):
        return _present(
            id=self.identifier("sense"),
            indicator=self.maybe(self.text()),
            labels=self.among(LABELS),
            definitions=self.some(
                lambda: _present(**self.with_markers(), definitionType=self.maybe("short"))
            ),
            examples=self.some(self.example, most=1),
            headwordExplanations=self.some(
                lambda: _present(text=self.text(), langCode=self.language()), most=1
            ),
            headwordTranslations=self.some(
                lambda: _present(
                    **self.with_placeholders("text"), langCode=self.language(), **self.grammar()
                )
            ),
        )

    def etymon(self):
        return _present(
            when=self.maybe(self.text()),
            type=self.maybe("loan"),
            note=self.maybe(self.text()),
            etymonUnits=self.some(
                lambda: _present(
                    langCode="gem-pro",
                    text=self.text(),
                    reconstructed=self.maybe(self.random.random() < 0.5),
                    partsOfSpeech=self.among(PARTS_OF_SPEECH),
                    translation=self.maybe(self.text()),
                ),
                least=1,
            ),
        )

    def etymology(self):
        description = self.maybe(self.text())
        etymons = self.some(self.etymon, least=0 if description else 1)
        return _present(description=description, etymons=etymons)

    def entry(self):
        return _present(
            id=self.identifier("entry"),
            **self.with_placeholders("headword"),
            homographNumber=self.maybe(str(self.random.choice((1, 2, 10)))),
            **self.grammar(),
            senses=self.some(self.sense, most=3),
            etymologies=self.some(self.etymology, most=1),
        )

    def same_as(self):
        return [f"http://example.org/terms#{name}" for name in self.among(("a", "b", "c"))]

    def declared(self, tags, name="tag", **more):
        return [
            _present(**{name: tag}, description=self.text(), sameAs=self.same_as(), **more)
            for tag in tags
        ]

    def relations(self):
        relations = []
        for kind, ids in self.ids.items():
            for _ in range(2 if len(ids) > 1 else 0):
                members = [
                    _present(ref=ref, role=role, obverseListingOrder=self.maybe(1))
                    for ref, role in zip(self.random.sample(ids, 2), ("a b_é", None), strict=True)
                ]
                description = self.maybe(self.text())
                relations.append(_present(type=kind, description=description, members=members))
        return relations

    def relation_type(self, kind):
        member_types = [
            _present(
                role=role,
                type=kind,
                min=self.maybe(1),
                max=self.maybe(1),
                hint=self.maybe(self.random.choice(("embed", "navigate", "none"))),
                description=self.maybe(self.text()),
                sameAs=self.same_as(),
            )
            for role in ("a b_é", None)
        ]
        scope = self.maybe(self.random.choice(("sameResource", "any")))
        return self.declared([kind], "type", scopeRestriction=scope, memberTypes=member_types)[0]

    def resource(self, entries):
        return _present(
            title=self.maybe(self.text()),
            uri=self.maybe("http://example.org/generated"),
            langCode="en",
            entries=[self.entry() for _ in range(entries)],
            translationLanguages=self.languages,
            definitionTypeTags=self.maybe(self.declared(["short"])),
            inflectedFormTags=self.declared(["pl"], **{"for": self.maybe(self.text())}),
            labelTags=self.declared(LABELS, typeTag=self.maybe("register")),
            labelTypeTags=self.declared(["register"]),
            partOfSpeechTags=self.declared(PARTS_OF_SPEECH),
            sourceIdentityTags=self.declared(["corpus"]),
            transcriptionSchemeTags=[{"tag": "en-fonipa", "for": self.text()}],
            relations=self.relations(),
            relationTypes=[self.relation_type(kind) for kind in self.ids],
            etymonLanguages=[
                _present(langCode="gem-pro", displayName=self.text(), sameAs=self.same_as())
            ],
            etymonTypes=self.declared(["loan"], "type"),
        )


def _present(**members):
    return {name: value for name, value in members.items() if value is not None and value != []}
