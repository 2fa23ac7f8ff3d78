//! The one scoring function: a weighted sum of named features.
//!
//! Each feature has a prior weight here. `pathloom-fit` moves the weights from their priors to fit
//! judged queries, and writes `weights.txt`, which search uses.

macro_rules! features {
    ($($(#[$doc:meta])* $name:ident = $prior:expr,)*) => {
        /// Something that can be counted or measured of a reading.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Feature {
            $($(#[$doc])* $name,)*
        }

        /// The name and the prior weight of each feature.
        pub const FEATURES: &[(&str, f32)] = &[$((stringify!($name), $prior),)*];
    };
}

features! {
    // Words that a reading leaves unused.
    UnusedWord = -4.0,
    /// On top of that, for a verb or an adjective, which often only joins other words.
    UnusedVerb = 1.5,
    /// On top of that, for a word with a capital, a digit or quotation marks, or not of English.
    UnusedName = -2.5,
    /// On top of that, for a word that is some name, or the main part of one.
    UnusedMatch = -1.5,
    /// On top of that, if it is no word of the schema.
    UnusedValue = -1.5,
    /// On top of that, for a keyword that is only a part of some name.
    UnusedPartOfName = -1.5,
    /// On top of that, for "names of", which labels answer.
    UnusedLabelWord = 2.0,
    /// On top of that, for a word that says little, such as "code".
    UnusedIdleWord = 1.0,
    /// On top of that, for what may be a number's unit.
    UnusedAfterNumber = 1.0,
    /// On top of that, for an ordinary word in a sentence.
    UnusedInSentence = 0.5,
    /// On top of that, for a word that could be an operator.
    UnusedOperator = -1.5,
    /// On top of that, for a noun: before a kind, first in a sentence, or before "of" or "and".
    UnusedModifier = 0.3,
    UnusedFirst = -0.5,
    UnusedBeforeOf = -0.5,
    /// On top of that, for a word that the reading uses in another place.
    UnusedRepeat = 3.0,
    /// Instead, for a word that a sentence can do without; if it may name a link; and for "each".
    UnusedLight = 0.0,
    UnusedLightName = -0.7,
    UnusedEach = -0.3,

    // How each word matches a name of the schema; see `Likeness`.
    WordSame = 0.3,
    WordRoot = -0.4,
    WordAbbreviation = -0.7,
    WordSpelling = -1.0,
    WordDerived = -0.5,
    WordSynonym = -0.6,
    WordAkin = -0.8,
    WordBroader = -1.2,
    WordNear = -1.0,
    WordFaint = -1.3,
    /// A rare word or a phrase, by a synonym: "forename" for "first name".
    WordParaphrased = 0.5,
    /// A rare word, by a broader one: "chauffeur" for "driver".
    WordWidened = -0.8,
    /// One less the cosine of the two words' vectors.
    WordDistance = -3.0,
    /// How much closer it is to another word of the schema.
    WordBehind = -1.5,
    /// It is taken loosely, after a word of the same name.
    WordLooseInPhrase = 0.3,
    /// A word that is only a letter of an acronym.
    WordInitial = -0.8,
    /// A noun after a name only says what sort of value or thing it is: "founded year".
    WordOfSort = -0.7,
    /// A word that is taken loosely, and matches something else as it is.
    WordHasBetterUse = -1.2,
    /// On top of that, if that is a thing or a value.
    WordIsValue = -2.0,
    /// Or if it is the whole name of a link to values.
    WordIsLink = -1.0,
    /// A word for a kind is taken for a part of a link's name: "track" for "track id".
    WordIsKind = -1.5,
    /// A word that could have been left out at no loss.
    WordLight = 0.0,

    // The name that the words match.
    /// A word of the name that the query lacks.
    NameWordMissing = -1.2,
    /// One that the query has elsewhere.
    NameWordElsewhere = -0.1,
    /// One such as "value", or the name of the link's own kind.
    NameWordIdle = -0.3,
    /// On top of each of those three, for the name's last word.
    NameHeadMissing = -0.8,
    NameHeadElsewhere = -0.3,
    NameIdleHeadMissing = -0.2,
    /// On top of that, for half of a word: "book" for "bookshelf".
    NameHalfMissing = -1.2,
    /// Only words such as "id" or "name" match, and the name has more.
    NameOnlyIdle = 0.0,
    /// A function word between the typed words that the name does not have.
    NameGap = -1.0,
    /// Two typed words side by side are the other way round in the name.
    NameReordered = -0.3,
    NameFromVocabulary = -0.4,
    NameFromComment = -2.0,
    /// The words are only a part of a run that is a whole name of the schema.
    SplitsPhrase = -0.7,
    /// The words are read as something else, inside a thing's whole name: "American Airlines".
    SplitsName = -1.5,

    // Mentions of the schema.
    Kind = 0.0,
    KindOfHelpers = -0.3,
    /// The logarithm of its size, beside that of the largest kind that the words may mean.
    KindSize = 0.08,
    KindByVerb = -1.0,
    KindByPlural = 0.3,
    /// The query is nothing but a kind, in the singular.
    KindAlone = -5.0,
    /// Several kinds whose names end in the same words.
    KindUnion = 0.3,
    /// A noun is taken for a kind that it does not name.
    KindGuessed = -3.8,
    /// How close that noun is to the names of the kind's links.
    /// The guessed kind has no class that could have named it.
    KindGuessedUntyped = 1.5,
    KindGuessFit = 2.5,
    /// How much closer it is to those of another kind.
    KindGuessBehind = -6.0,
    /// The things that point at a thing are taken for a kind: "politicians".
    Category = -3.2,
    CategoryByPlural = 1.5,
    /// The link is named as one that gives a type.
    CategoryByType = 1.5,
    CategoryByHierarchy = 2.0,
    Link = -0.3,
    LinkByPlural = 0.0,
    LinkToValues = 0.0,
    /// On top of that, if a word is taken for another.
    LinkToValuesLoosely = -0.3,
    /// They are yes and no.
    LinkOfYesNo = 0.0,
    /// It gives an identifier, and no word of its name is typed as it stands: "songs" for "album id".
    LinkToKeyLoosely = -2.5,
    /// The words are "number of" and a plural, which ask for a count and not for `PROF_NUM`.
    LinkToKeyByCount = -4.0,
    /// Its values are those of a foreign key; and no word such as "id" asks for them as they are.
    LinkToReference = -0.2,
    LinkToReferenceByKind = -2.0,
    /// Several links whose names end in the same words.
    LinkUnion = 0.5,
    /// The link leads to a helper, and stands for what that holds.
    LinkReadThrough = 0.0,
    LinkBookkeeping = -0.7,
    /// As `KindSize`, by its edges.
    LinkSize = 0.05,
    /// The query names the kind that has the link.
    LinkOwnerNamed = 0.3,
    /// The link gives a class.
    LinkClassifies = -1.0,
    /// Everything that could be its subject has the same class.
    LinkToOneClass = -1.5,


    // Mentions of things and values.
    Thing = -0.8,
    ThingByAlias = -0.3,
    ThingByForeignName = -0.8,
    ThingByIri = -0.8,
    /// It is a class or a predicate, which words mostly mean as a kind or a link.
    ThingOfSchema = -2.5,
    /// The logarithm of its prominence, up to that of a thing with a few edges.
    ThingProminence = 0.3,
    /// That logarithm, less that of the most prominent thing that the words may name.
    ThingOutshone = 0.2,
    /// The words are a part of its name, and of those of several others as well known.
    ThingAmongEquals = -1.5,
    /// The words are a part of its name, and the whole name of another of its kind.
    ThingBesideWhole = -1.5,
    Value = -0.8,
    ValueInProse = -1.0,
    /// The words are the plural of a value that several things have: "engineers".
    ValueByPlural = 3.0,
    ValueOfName = -0.5,
    ValueOfBookkeeping = -1.5,
    ValueNumber = -0.5,
    /// The words read as a year, and the link has nothing to do with time.
    ValueIsYear = -3.0,
    /// The words are also a thing's whole name: a band that is named as a composer too.
    ValueIsThing = -1.0,
    /// Only a link of the same name, of another kind, has the value: "employees in Brazil".
    ValueOfNamesake = -0.3,
    /// The logarithm of how many things have the value.
    ValueUse = 0.1,
    /// The words are a code's meaning: "french" for `fr`.
    ValueByCode = -2.5,
    /// The link is named for that sort of code.
    ValueCodeFits = 2.5,
    /// The words name a link of yes and no, and mean yes.
    ValueAffirmed = 0.0,
    /// "Of" follows them, as it does what is asked for.
    ValueAffirmedAsNoun = -2.0,
    /// Nothing in the graph has this name.
    NameUnknown = -2.0,
    /// What other forms, slips and disorder of the words cost.
    TextFlaws = -1.0,
    /// The words are a text's main part, or its last word.
    TextHead = -0.8,
    /// The rest of the text only numbers or classifies: "5 Chemicals", "Olive Topping".
    TextCore = -0.8,
    TextPart = -1.5,
    /// The logarithm of how much longer the text is than the words.
    TextRest = -0.4,
    /// Each word after the first.
    TextLength = 0.7,
    TextMarked = 1.0,
    /// The first of the words is a preposition, which more likely belongs to the sentence.
    TextAfterPreposition = -2.0,
    /// One word of ordinary English, without a capital.
    TextOrdinary = -0.8,
    /// That word is in a sentence, where most words are no names.
    TextOrdinaryInSentence = -1.0,
    TextOrdinaryPart = -0.8,
    /// On top of that, if the word is the whole of another text.
    TextHasWholeRival = -1.5,
    /// Only function words and light ones.
    TextEmpty = -2.0,
    /// The words are inside a longer whole name, or across the end of one.
    TextBreaksName = -1.5,

    // Steps that no word names.
    Step = -1.0,
    StepToHelper = -0.4,
    /// On top of those, if it is the subject's only one; and if it pairs its ends one to one.
    StepToOne = 0.2,
    StepOneToOne = 0.3,
    StepBookkeeping = -2.5,
    /// Instead of that, where the query names its object.
    StepBookkeepingToGiven = -1.2,
    /// The helper only holds a name.
    StepToName = -1.5,
    /// The logarithm of the share of the nodes that have the step.
    StepShare = 0.15,
    /// The logarithm of the step's share of a named thing's edges, if it leaves that or points at it.
    StepFromThing = 0.3,
    StepToThing = 0.5,
    /// A word elsewhere in the query names the step.
    StepNamed = 0.4,
    /// The preposition before a mention is in the step's name.
    StepPreposition = 1.0,
    /// Two nodes are joined by the same link to a third.
    Sibling = -1.5,
    /// The query asks for that: "the same", "also".
    SiblingAsked = 3.0,
    /// A link that is no hierarchy is followed twice in a row.
    LinkChained = -2.0,
    /// Two nodes are joined by pointing at a third.
    SharedTarget = -0.7,
    /// After "and", a mention is joined just as the one before.
    Parallel = 1.5,

    // How a mention joins the reading.
    /// At the node of the mention before it.
    JoinPrevious = 0.4,
    /// At the node of the first mention.
    JoinFirst = 0.2,
    /// It names a link that the reading has no other word for.
    JoinNamesStep = 0.8,
    /// A kind is reached by a link that its words name too; or by another, though they name one.
    JoinByOwnLink = 1.2,
    JoinPastOwnLink = -1.0,
    /// It names a link or a value that another mention names; or a kind.
    JoinRepeats = 0.0,
    JoinRepeatsKind = -0.5,
    /// On top of that, if its word is not the same.
    JoinRepeatsByOtherWord = -0.5,
    /// On top of that, if it is taken loosely for that.
    JoinRepeatsLoosely = -1.0,
    /// On top of that, after "and", which brings something new.
    JoinRepeatsInList = -1.0,
    /// It names the link through which a thing was found: "the name is …".
    JoinNamesName = 0.5,
    /// The logarithm of the share of a node's edges that is left for it.
    JoinNarrows = 0.4,
    /// A link has the object of the link beside it: "produced and directed by".
    JoinSharesObject = 2.0,
    /// It is the object of the link mentioned beside it.
    JoinFills = 1.0,
    /// It is the object of a link mentioned further off.
    JoinFillsFar = -0.5,
    /// On top of those, if it is one thing and the link is named by a plural.
    JoinFillsPlural = -2.5,
    /// It is a name right after a link, and neither of that link's ends.
    JoinPassesBy = -2.0,
    /// It is the subject of the link beside it: "name of the river", "river name".
    JoinOwns = 0.8,
    /// The words say so, and that link has another subject.
    JoinDisowns = -1.5,
    /// On top of that, if the thing that they name has just one of those.
    JoinOwnsThrough = 2.0,
    /// Two nouns side by side are taken for different things: "gas companies".
    JoinCompound = -1.0,
    /// A named thing stands between "did" and a verb, and is a person or a body; or is not.
    JoinActs = 1.5,
    JoinCannotAct = -1.0,
    /// It is a link of the same subject as the link before "and".
    JoinCoordinates = 0.6,
    /// A thing and its kind, side by side.
    JoinApposition = 0.8,
    JoinAppositionFar = -1.0,
    /// The kind is in the plural, and the name is that of one thing.
    JoinAppositionPlural = -2.5,
    /// The kind is guessed, and only says what the named thing is: "the film Vertigo".
    JoinAppositionGuessed = 1.5,
    JoinSecondKind = -1.0,
    /// On top of that, if it is taken loosely for that.
    JoinSecondKindLoosely = -1.5,
    /// One node takes both values.
    JoinOr = 1.5,
    JoinAndAsOr = -0.5,
    /// On top of that, where one thing could have both.
    JoinAndAsOrOfMany = -1.0,
    /// The order of the words agrees with the link's direction.
    DirectionAgrees = 0.7,
    DirectionDisagrees = -1.0,
    /// A named thing has no edge with a link that is asked of it.
    ThingLacksLink = -1.5,
    /// On top of that, nothing of its kind has one.
    KindLacksLink = -1.5,

    // What is asked for.
    /// It is the first thing mentioned that is not given.
    FocusFirst = 1.5,
    /// Only a relative clause names it.
    FocusInClause = -0.7,
    /// A plural is taken loosely for what a named thing has only one of.
    FocusPluralOfOne = -1.5,
    /// A word such as "called" names it, which only leads up to a name.
    FocusByLightVerb = -3.0,
    FocusAfterQuestionWord = 1.0,
    /// It is the subject of a mentioned link.
    FocusSubject = -0.3,
    /// That link was mentioned by a verb.
    FocusSubjectOfVerb = 1.5,
    /// No word names it.
    FocusUnnamed = -0.7,
    /// It is a further step, which no word names.
    FocusAdded = -1.5,
    /// That step leaves a helper, for what the helper holds.
    FocusCompletes = 1.5,
    /// That helper is named in the plural.
    FocusCompletesPlural = -0.7,
    /// A word names that helper's kind, and the step only leads on to another thing.
    FocusPastKind = -2.5,
    FocusContent = 1.0,
    FocusNumber = 0.3,
    /// It is a thing that the query names.
    FocusGiven = -1.0,
    /// On top of that, where "who", "when" or "where" asks for something more than that thing.
    FocusGivenButAsked = -2.5,
    /// The query only says how that is found: "the country with the code DE".
    FocusFoundByName = 3.0,
    /// It is a text in a language that the query names.
    FocusTranslated = 3.0,
    /// The query gives nothing but it and its kind: "the city Glendale".
    FocusWithKind = 2.0,
    /// No word names it, and the query gives its value to pick the others by: a period by its year.
    FocusDescribed = -2.0,
    /// The kind after "which" is taken for that of a named thing.
    AskedIsGiven = -3.0,
    FocusHelper = -1.0,
    /// On top of that, also for a helper that other nodes hang on.
    FocusInnerHelper = -1.2,
    /// It is the thing whose helper holds the one value that was typed.
    FocusOwner = 1.5,
    FocusKey = -1.0,
    /// How close an unused word is to the name of that further step.
    FocusLeans = 2.0,
    /// It is what is counted in order to choose rows.
    FocusCounted = -4.0,
    /// An operator tests it or orders by it.
    FocusOperand = -1.0,
    /// Nothing else hangs on it.
    FocusLeaf = 0.3,
    FocusAggregate = 1.5,
    /// It is of the sort that "who", "when", "where" or "how" asks for.
    FocusFits = 1.8,
    FocusMisfits = -1.8,
    /// Nothing says either way.
    FocusUnfit = 0.0,
    /// Nothing is said of such things, not even a name.
    FocusBare = -0.8,
    /// A further column, after "and" or a comma.
    ColumnListed = 0.3,
    ColumnUnlisted = -1.0,
    /// On top of those, if a verb names it, or a relative clause does.
    ColumnByVerb = -0.8,
    ColumnInClause = -0.8,
    /// Every value is shown, as "all information" asks.
    ColumnsAll = 3.0,
    /// On top of that, without "all": "information about".
    ColumnsAllUnsaid = -2.0,
    /// Both halves of a name are shown, as "full name" asks.
    ColumnsFullName = 1.5,
    /// A mentioned thing that is neither shown nor given.
    LooseThing = -0.7,
    /// On top of that, for the object of a verb.
    LooseVerb = -1.0,
    /// On top of that, if its words are taken loosely or are only a part of its name.
    LooseAndVague = -1.0,
    /// On top of that, if its word has been said before.
    LooseAndRepeated = -1.0,

    // Operators.
    Operator = 0.0,
    /// Each word of its cue after the first.
    OperatorWords = 0.4,
    /// Its words are part of a name of the schema, or are "first" or "last".
    OperatorInName = -2.0,
    /// Its words are the whole name of a link: "total".
    OperatorIsName = -1.5,
    /// Its operand is the mention after it.
    OperandNext = 1.2,
    OperandPrevious = 0.8,
    /// On top of those two, for a comparison.
    ComparedNext = -1.0,
    ComparedPrevious = 1.2,
    /// On top of that, with no word between: "3 stars".
    ComparedUnit = 1.5,
    /// On top of the second, for an order or a superlative.
    OrderedPrevious = 0.0,
    RankedPrevious = -0.5,
    /// Its operand ends a run of mentions after it: "greatest body weight".
    OperandEndsCompound = 1.5,
    /// Its operand only qualifies the mention after it.
    OperandQualifies = -1.0,
    /// "And", "or" or a comma stands between the two.
    OperandAcrossList = -1.0,
    /// Each mention or word between the two.
    OperandDistance = -0.5,
    /// No word names its operand.
    OperandAdded = -1.2,
    /// No word names it as it is, and the adjective does not suit it.
    OperandArbitrary = -0.5,
    /// The adjective may mean more of it or less.
    OperandOfUnknownScale = 0.0,
    /// "By" leads up to the operand of a superlative: "top students by grade".
    OperandAfterBy = 4.5,
    /// It belongs to a further thing, which no word names either.
    OperandOfNeighbour = -1.0,
    /// How near the operator is to the thing that has such an operand.
    OperandOwnerNear = 0.5,
    /// No word names the things that it counts.
    OperandUnnamed = -0.8,
    /// How well the adjective suits the operand: "oldest" and an age.
    OperandFits = 2.5,
    /// A time is compared with what is no time, or the other way round.
    OperandMisfits = -2.0,
    /// "Commonest" takes a stored number that its words do not suit.
    OperandNoFrequency = -2.5,
    /// "Most" takes a stored number that is not named as a number of things.
    OperandNoAmount = -1.0,
    /// By how many powers of ten a number lies outside the operand's values.
    OperandOutOfRange = -1.5,
    /// The operand is an identifier.
    OperandKey = -1.5,
    /// Its numbers are text, with more than one unit.
    OperandInMixedUnits = 0.0,
    /// It is a second name, which no word asks for.
    OperandAlias = -1.0,
    /// The rows are chosen among one thing.
    OperandOfOneThing = -3.0,
    /// A test can only keep or drop the one named thing, and says nothing of what is asked for.
    TestOfOneThing = -2.5,
    /// Another operator has it too.
    OperandShared = -0.3,
    /// That is the operator before it, across "and" or "or".
    OperandSharedInList = 2.0,
    /// An aggregate also takes the value after "and": "average age and height".
    AggregateShared = 0.5,
    /// Two operators in a list are of different sorts.
    OperatorsDiffer = -1.5,
    /// The operand is a number of things.
    OperandCounted = -0.5,
    /// Those things are mentioned before the operator.
    OperandCountedBefore = -1.5,
    /// They are what "commonest" qualifies, and not what has that.
    OperandCountsCommonest = -3.0,
    /// Each group would have one of them.
    OperandCountedOnce = -3.0,
    /// The same for a total or an average.
    OperandAddedOnce = -2.0,
    /// The words call for that: "the most", "at least two".
    OperandCountFits = 1.0,
    OperandCountMisfits = -1.0,
    /// The operand is another operator's result.
    OperandAggregate = 1.0,
    /// On top of that, if that is a least or a greatest value.
    OperandExtreme = -2.5,
    /// Two aggregates of one value follow each other, and not as a list.
    AggregatesStacked = -3.0,
    /// Values of different things are aggregated side by side.
    AggregatesApart = -1.0,
    /// "How many" asks for a stored number.
    CountStored = 0.0,
    /// It asks for the total of a stored number.
    CountSummed = -0.5,
    /// On top of those two, right after another operator: "the largest number of".
    CountStoredLed = 0.7,
    CountSummedLed = -1.0,
    /// On top of them too, for a plural where the link is named as one thing: "sections" for `section`.
    CountStoredOfOne = -2.0,
    /// Nothing says whose stored number is meant.
    CountStoredOfAll = -0.5,
    /// The query says "in total", or "all".
    CountSummedInTotal = 1.0,
    /// It only says again what an earlier count says.
    CountRepeats = 0.5,
    /// What is counted is named in the plural.
    CountPlural = 0.5,
    /// "The" follows, as in "the room number of the suite".
    CountOfDefinite = -1.0,
    /// Its words are "amount of".
    CountByAmount = -1.5,
    /// They are "numbers of".
    CountByPlural = -2.0,
    /// It is taken for no more than a request.
    CountIdle = -3.5,
    /// A name follows it, as a unit does: "how many tonnes".
    CountOfName = 2.5,
    /// No word says to count: "films per genre".
    CountImplied = -0.5,
    /// A stored number comes before what is counted, and is more likely meant.
    CountImpliedPastNumber = -5.0,
    CountValues = -0.5,
    CountNumbers = -1.0,
    CountHelpers = -1.0,
    /// A value is compared with that of a named thing.
    ComparedThing = 0.5,
    /// That is the value of another named thing.
    ComparedWithThing = 1.0,
    /// Several things have that name, and the best known is taken.
    ComparedNamesake = 0.0,
    /// "The highest" is a value to show, rather than a choice of rows.
    ExtremeAsAggregate = -0.8,
    /// It comes after "with", "has" or a number, as a choice of rows does.
    ExtremeAsAggregateChooses = -2.5,
    /// It is "the latest" or "the earliest", and so takes only times.
    ExtremeAsAggregateOfTime = 0.0,
    /// That is beside another aggregate, or for each of something.
    ExtremeAmongAggregates = 2.0,
    /// A total or an average is taken of only the rows with the greatest value.
    ExtremeOfOneGroup = -2.0,
    /// A number without a word of comparison.
    BareNumber = -1.5,
    /// On top of that, for a year or a date after a preposition.
    BareTime = 1.0,
    /// By the logarithm, how far a number that is taken for the top rows is above ten.
    TopMany = -1.0,
    /// A number is taken without the unit of time after it.
    UnitLeftOut = -4.0,
    /// "Order" or "sort" alone is taken for an operator.
    OrderByBareWord = -2.5,
    /// "Contains" is followed by a word without quotation marks.
    ContainsUnmarked = -2.0,
    /// A language's name asks for texts in it.
    Language = -1.0,
    /// "Each" makes groups.
    Grouped = 1.5,
    /// That word is "by" or "different".
    GroupedByWeakWord = -1.2,
    /// On top of that, for "by" after a verb, or "different" after a count.
    GroupedByAccident = -2.0,
    GroupedByGiven = -2.5,
    /// The mention after "each" only qualifies the next.
    GroupedByModifier = -1.2,
    /// Dates are grouped by their years, months or days.
    GroupedByPeriod = 1.5,
    /// Beside the groups that are asked for, a further value splits them.
    GroupedByStray = -1.5,
    /// Groups are made without such a word.
    GroupedUnasked = -1.0,
    /// On top of that, where the aggregate is listed after it: "genres and the number of films".
    GroupedByList = 3.0,
    /// Each step between what "not" excludes and what is said before it.
    NegationDepth = -0.4,
    NegationOfOwner = -1.5,
    /// What it excludes is a value for which some other word is taken.
    NegationLoose = -1.0,
    /// Nothing would have met the conditions that it excludes.
    NegationOfNothing = -3.0,
    /// A link of yes and no is denied or asked about, as if any value of it were a yes.
    YesNoUnread = -7.0,
    /// "Not" keeps a named thing out of a kind: "films except Vertigo".
    NegationOfThing = 4.5,
    /// The focus has no kind, and is anything that has the excluded step: "towns without a bank".
    NegationAmongAll = 0.0,
    /// Two conditions on one value are met by different things; and "both" or "shared" asks for that.
    MetApart = -1.0,
    MetApartAsked = 4.0,
    /// What is counted is the groups that pass a test: "how many directors have over five films".
    CountOfGroups = 0.0,
    /// A question of yes or no is about a named thing.
    Polar = 2.5,
    /// In "is X a K", X and K are different nodes.
    PolarApart = -6.0,

    // Readings that are only names.
    Lookup = 1.0,
    /// The name has several words, and is the whole query.
    LookupWhole = 1.0,
    Connection = 0.5,
    NamesPhrase = 0.0,
    /// What the things that are connected cost more than the best matches of their names.
    NamesFlaws = -0.9,
    /// What the edges of a connection, and the nodes between them, cost.
    NamesDistance = -0.45,
    /// They meet at a helper with a number, which is likely what is wanted.
    NamesAtMeasure = -2.0,
    /// Two names meet at a helper that belongs to one of them, whose content is likely what is wanted.
    NamesAtHelper = -2.0,
    /// Each question word or preposition outside the names.
    NamesInSentence = -1.5,
    /// The query asks for a yes or a no.
    NamesInPolar = -4.0,

    /// The graph has nothing that fits the reading.
    NoRows = -2.5,
    /// On top of that, for each word that it takes loosely and each step that no word names.
    NoRowsPerGuess = -0.7,
    /// On top of that, in a long query.
    NoRowsInSentence = -1.0,
    /// Instead of `NoRows`, where the answer may well be no, or a named thing lacks a named link.
    NoRowsForeseen = -1.0,

    // Only the reading that has won has these, which weigh for its doubt.
    Result = 0.0,
    /// How far it is ahead of the next reading, of those not known to give the same rows.
    ResultLead = 0.0,
    /// Its score for each word that carries meaning.
    ResultScore = 0.0,
    /// The logarithm of the number of those words.
    ResultWords = 0.0,
    /// The odds of all those other readings against it.
    ResultRivals = 0.0,
    /// Each word that may begin a relative clause.
    ResultClauses = 0.0,
    ResultOneRow = 0.0,
    ResultManyTies = 0.0,
    /// It shows a thing beside other columns, where a value of it may have been meant.
    ResultMixedColumns = 0.0,
    /// It has fewer columns and conditions than the query lists, or more.
    ResultFewColumns = 0.0,
    ResultManyColumns = 0.0,
}

/// The amounts of the features that something has. A feature may come more than once.
#[derive(Debug, Default)]
pub(crate) struct Features(pub(crate) Vec<(Feature, f32)>);

/// Features come a dozen at a time, and growing a list for each is much of a search's work.
const ROOM: usize = 16;

impl Clone for Features {
    fn clone(&self) -> Self {
        let mut all = Vec::with_capacity(self.0.len() + ROOM * self.0.len().min(1));
        all.extend_from_slice(&self.0);
        Self(all)
    }
}

impl Features {
    #[inline]
    pub(crate) fn add(&mut self, feature: Feature, amount: f32) {
        if amount != 0.0 {
            if self.0.len() == self.0.capacity() {
                self.0.reserve(ROOM);
            }
            self.0.push((feature, amount));
        }
    }

    pub(crate) fn add_if(&mut self, feature: Feature, has: bool) {
        self.add(feature, f32::from(has));
    }

    pub(crate) fn has(&self, feature: Feature) -> bool {
        self.0.iter().any(|own| own.0 == feature)
    }

    pub(crate) fn amount(&self, feature: Feature) -> f32 {
        self.0.iter().filter(|own| own.0 == feature).map(|own| own.1).sum()
    }

    pub(crate) fn extend(&mut self, other: &Self) {
        self.0.extend(&other.0);
    }

    /// The amount of every feature, in the order of [`FEATURES`].
    pub(crate) fn totals(&self) -> Vec<f32> {
        let mut totals = vec![0.0; FEATURES.len()];
        self.0.iter().for_each(|&(feature, amount)| totals[feature as usize] += amount);
        totals
    }
}
