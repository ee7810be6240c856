<?xml version="1.0" encoding="UTF-8"?>
<!-- A small dictionary that uses every module of DMLex. -->
<lexicographicResource xmlns="http://docs.oasis-open.org/lexidma/ns/dmlex-1.0"
    title="A Pocket Dictionary of Birds" uri="https://example.org/birds" langCode="en">
  <entry id="bird">
    <headword>bird</headword>
    <partOfSpeech tag="n"/>
    <pronunciation>
      <transcription scheme="en-fonipa"><text>bɜːd</text></transcription>
      <label tag="UK"/>
    </pronunciation>
    <pronunciation>
      <transcription scheme="en-fonipa"><text>bɝd</text></transcription>
      <label tag="US"/>
    </pronunciation>
    <inflectedForm tag="pl"><text>birds</text></inflectedForm>
    <sense id="bird-animal">
      <indicator>animal</indicator>
      <definition><text>an animal with feathers, wings and a beak, which lays eggs</text></definition>
      <example sourceIdentity="notebook" sourceElaboration="12 March">
        <text>A <headwordMarker>bird</headwordMarker> was building its <collocateMarker id="builds-nest" lemma="nest">nest<label tag="obj"/></collocateMarker> above the door.</text>
        <exampleTranslation langCode="de">
          <text>Ein <headwordMarker>Vogel</headwordMarker> baute sein Nest über der Tür.</text>
        </exampleTranslation>
      </example>
      <headwordTranslation langCode="de">
        <text>Vogel</text>
        <partOfSpeech tag="n-masc"/>
        <inflectedForm tag="pl"><text>Vögel</text></inflectedForm>
      </headwordTranslation>
      <headwordTranslation langCode="cs"><text>pták</text><partOfSpeech tag="n-masc"/></headwordTranslation>
      <headwordTranslation langCode="ar"><text>طائر</text></headwordTranslation>
    </sense>
    <sense id="bird-person">
      <indicator>person</indicator>
      <label tag="inf"/>
      <definition><text>a person of the kind described</text></definition>
      <example><text>Our neighbour is an odd old <headwordMarker>bird</headwordMarker>.</text></example>
      <headwordTranslation langCode="de"><text>Kauz</text><partOfSpeech tag="n-masc"/></headwordTranslation>
    </sense>
    <etymology>
      <etymon type="inherited" when="before 1150">
        <etymonUnit langCode="ang"><text>bridd</text><translation>chick</translation></etymonUnit>
      </etymon>
    </etymology>
  </entry>
  <entry id="early-bird">
    <headword>early bird</headword>
    <partOfSpeech tag="n"/>
    <label tag="inf"/>
    <sense id="early-bird-person">
      <definition><text>someone who gets up, or arrives, before others do</text></definition>
      <headwordTranslation langCode="de"><text>Frühaufsteher</text></headwordTranslation>
      <headwordTranslation langCode="cs"><text>ranní ptáče</text></headwordTranslation>
    </sense>
  </entry>
  <entry id="duck-bird" homographNumber="1">
    <headword>duck</headword>
    <partOfSpeech tag="n"/>
    <pronunciation><transcription scheme="en-fonipa"><text>dʌk</text></transcription></pronunciation>
    <inflectedForm tag="pl"><text>ducks</text></inflectedForm>
    <sense id="duck-animal">
      <definition><text>a water bird with short legs, webbed feet and a flat beak</text></definition>
      <example><text>Six <headwordMarker>ducks</headwordMarker> crossed the pond in a line.</text></example>
      <headwordTranslation langCode="de"><text>Ente</text><partOfSpeech tag="n-fem"/></headwordTranslation>
      <headwordTranslation langCode="cs"><text>kachna</text><partOfSpeech tag="n-fem"/></headwordTranslation>
      <headwordTranslation langCode="ar"><text>بطة</text></headwordTranslation>
    </sense>
    <sense id="duck-meat">
      <definition><text>its meat, as food</text></definition>
    </sense>
    <sense id="duck-score">
      <label tag="UK"/>
      <definition><text>in cricket, a batter's score of no runs</text></definition>
      <headwordExplanation langCode="de"><text>beim Cricket: das Ausscheiden ohne einen Punkt</text></headwordExplanation>
    </sense>
  </entry>
  <entry id="duck-move" homographNumber="2">
    <headword>duck</headword>
    <partOfSpeech tag="v"/>
    <inflectedForm tag="past"><text>ducked</text></inflectedForm>
    <sense id="duck-lower">
      <definition><text>to lower the head quickly, so as not to be hit or seen</text></definition>
      <headwordTranslation langCode="de"><text>sich ducken</text></headwordTranslation>
    </sense>
  </entry>
  <entry id="goose">
    <headword>goose</headword>
    <partOfSpeech tag="n"/>
    <pronunciation><transcription scheme="en-fonipa"><text>ɡuːs</text></transcription></pronunciation>
    <inflectedForm tag="pl">
      <text>geese</text>
      <pronunciation><transcription scheme="en-fonipa"><text>ɡiːs</text></transcription></pronunciation>
    </inflectedForm>
    <sense id="goose-animal">
      <definition><text>a large water bird with a long neck and a loud call</text></definition>
      <definition definitionType="technical"><text>a bird of the genus Anser or Branta</text></definition>
      <headwordTranslation langCode="de"><text>Gans</text><partOfSpeech tag="n-fem"/></headwordTranslation>
      <headwordTranslation langCode="cs"><text>husa</text><partOfSpeech tag="n-fem"/></headwordTranslation>
    </sense>
    <etymology>
      <description>An inherited word, with relatives in most Indo-European languages.</description>
      <etymon type="inherited">
        <etymonUnit langCode="ang"><text>gōs</text><partOfSpeech tag="n-fem"/></etymonUnit>
      </etymon>
      <etymon type="inherited">
        <note>The n was lost in English and kept in German.</note>
        <etymonUnit langCode="gem" reconstructed="true"><text>gans</text></etymonUnit>
      </etymon>
    </etymology>
  </entry>
  <entry id="nest">
    <headword>nest</headword>
    <partOfSpeech tag="n"/>
    <sense id="nest-home">
      <definition><text>the place that a <collocateMarker lemma="bird">bird</collocateMarker> makes for its eggs and its young</text></definition>
      <headwordTranslation langCode="de"><text>Nest</text></headwordTranslation>
      <headwordTranslation langCode="cs"><text>hnízdo</text></headwordTranslation>
    </sense>
  </entry>
  <entry id="feather">
    <headword>feather</headword>
    <partOfSpeech tag="n"/>
    <sense id="feather-plume">
      <definition><text>one of the light, soft growths that cover a bird</text></definition>
      <headwordTranslation langCode="de"><text>Feder</text><partOfSpeech tag="n-fem"/></headwordTranslation>
    </sense>
  </entry>
  <entry id="plume">
    <headword>plume</headword>
    <partOfSpeech tag="n"/>
    <label tag="lit"/>
    <sense id="plume-feather">
      <definition><text>a long or showy feather</text></definition>
    </sense>
  </entry>
  <entry>
    <headword>take <placeholderMarker>sb.</placeholderMarker> under one's wing</headword>
    <partOfSpeech tag="v"/>
    <sense>
      <definition><text>to look after someone who is new or young</text></definition>
      <headwordTranslation langCode="de">
        <text><placeholderMarker>jemanden</placeholderMarker> unter seine Fittiche nehmen</text>
      </headwordTranslation>
    </sense>
  </entry>

  <translationLanguage langCode="de"/>
  <translationLanguage langCode="cs"/>
  <translationLanguage langCode="ar"/>

  <definitionTypeTag tag="technical"><description>for specialists</description></definitionTypeTag>
  <inflectedFormTag tag="pl" for="nouns">
    <description>plural</description>
    <sameAs uri="http://www.lexinfo.net/ontology/3.0/lexinfo#plural"/>
  </inflectedFormTag>
  <inflectedFormTag tag="past" for="verbs">
    <description>past tense</description>
    <sameAs uri="http://www.lexinfo.net/ontology/3.0/lexinfo#past"/>
  </inflectedFormTag>
  <labelTag tag="inf" typeTag="register"><description>informal</description></labelTag>
  <labelTag tag="lit" typeTag="register"><description>literary</description></labelTag>
  <labelTag tag="UK" typeTag="region"><description>British</description></labelTag>
  <labelTag tag="US" typeTag="region"><description>American</description></labelTag>
  <labelTag tag="obj" for="collocates"><description>direct object</description></labelTag>
  <labelTypeTag tag="register"><description>register</description></labelTypeTag>
  <labelTypeTag tag="region"><description>region</description></labelTypeTag>
  <partOfSpeechTag tag="n">
    <description>noun</description>
    <sameAs uri="http://www.lexinfo.net/ontology/3.0/lexinfo#noun"/>
  </partOfSpeechTag>
  <partOfSpeechTag tag="n-masc">
    <description>masculine noun</description>
    <sameAs uri="http://www.lexinfo.net/ontology/3.0/lexinfo#noun"/>
    <sameAs uri="http://www.lexinfo.net/ontology/3.0/lexinfo#masculine"/>
  </partOfSpeechTag>
  <partOfSpeechTag tag="n-fem">
    <description>feminine noun</description>
    <sameAs uri="http://www.lexinfo.net/ontology/3.0/lexinfo#noun"/>
    <sameAs uri="http://www.lexinfo.net/ontology/3.0/lexinfo#feminine"/>
  </partOfSpeechTag>
  <partOfSpeechTag tag="v">
    <description>verb</description>
    <sameAs uri="http://www.lexinfo.net/ontology/3.0/lexinfo#verb"/>
  </partOfSpeechTag>
  <sourceIdentityTag tag="notebook"><description>an imaginary birdwatcher's notebook</description></sourceIdentityTag>
  <transcriptionSchemeTag tag="en-fonipa"><description>International Phonetic Alphabet</description></transcriptionSchemeTag>

  <relation type="hypernymy">
    <member ref="bird-animal" role="broader" obverseListingOrder="1"/>
    <member ref="duck-animal" role="narrower"/>
    <member ref="goose-animal" role="narrower"/>
  </relation>
  <relation type="meronymy">
    <member ref="bird-animal" role="whole" obverseListingOrder="2"/>
    <member ref="feather-plume" role="part"/>
  </relation>
  <relation type="synonyms">
    <member ref="feather-plume"/>
    <member ref="plume-feather"/>
  </relation>
  <relation type="subsense">
    <member ref="duck-animal" role="main"/>
    <member ref="duck-meat" role="sub"/>
  </relation>
  <relation type="subentry">
    <member ref="bird-person" role="container"/>
    <member ref="early-bird" role="phrase"/>
  </relation>
  <relation type="collocation">
    <member ref="builds-nest" role="collocate"/>
    <member ref="nest-home" role="meaning"/>
  </relation>

  <relationType type="hypernymy" scopeRestriction="sameResource">
    <description>a kind and its members</description>
    <memberType role="broader" type="sense" min="1" max="1" hint="navigate"><description>a kind of</description></memberType>
    <memberType role="narrower" type="sense" min="1" hint="navigate"><description>kinds</description></memberType>
  </relationType>
  <relationType type="meronymy" scopeRestriction="sameResource">
    <description>a whole and its parts</description>
    <memberType role="whole" type="sense" min="1" max="1" hint="navigate"><description>part of</description></memberType>
    <memberType role="part" type="sense" min="1" hint="navigate"><description>parts</description></memberType>
  </relationType>
  <relationType type="synonyms" scopeRestriction="any">
    <memberType type="sense" min="2" hint="navigate"/>
    <sameAs uri="http://www.lexinfo.net/ontology/3.0/lexinfo#synonym"/>
  </relationType>
  <relationType type="subsense" scopeRestriction="sameEntry">
    <memberType role="main" type="sense" min="1" max="1" hint="none"/>
    <memberType role="sub" type="sense" min="1" max="1" hint="embed"/>
  </relationType>
  <relationType type="subentry" scopeRestriction="sameResource">
    <memberType role="container" type="sense" min="1" max="1" hint="navigate"><description>see</description></memberType>
    <memberType role="phrase" type="entry" min="1" max="1" hint="embed"/>
  </relationType>
  <relationType type="collocation" scopeRestriction="sameResource">
    <memberType role="collocate" type="collocate" min="1" max="1" hint="none"/>
    <memberType role="meaning" type="sense" min="1" max="1" hint="navigate"/>
  </relationType>

  <etymonLanguage langCode="ang"><displayName>Old English</displayName></etymonLanguage>
  <etymonLanguage langCode="gem"><displayName>Proto-Germanic</displayName></etymonLanguage>
  <etymonType type="inherited"><description>handed down from an earlier stage of the language</description></etymonType>
</lexicographicResource>
