"""A label for each text, with the chance that it is right.

Runs of two to five characters are weighed by TF-IDF and told apart by a linear support-vector
machine, which needs no dictionary and so works in any language. Its margins become chances by a
logistic curve, which is fitted to how often it was right on rows that it had not seen.
"""

import warnings
from collections.abc import Mapping

import numpy as np
import polars as pl
from scipy import sparse
from scipy.special import expit

from railrams.life.lifetimes import Floats
from railrams.tables.cells.text import folded

_FOLDS, _MOST_ROWS, _MOST_WORK, _AT_ONCE = 5, 10_000, 400_000, 20_000
# The curve that holds until labelled rows show another, and how many rows it counts for.
_USUAL_CURVE, _USUAL_ROWS = (-0.5, 1.0, 2.0), 10
# How often a keyword and a catalogue's name are taken to be right, and for how many rows.
_KEYWORD, _NAME, _PRIOR_ROWS = 0.95, 0.85, 5
_UNTESTED = 0.6


def suggest_labels(
    texts: pl.Series,
    labels: pl.Series,
    keywords: Mapping[str, str] | None = None,
    catalogue: Mapping[str, str] | None = None,
) -> pl.DataFrame:
    """Suggest a label for each text from those that have one, from keywords and from names.

    Returns a frame of `label` and `confidence`, with a row for each text whose label is null, in
    order. The confidence is the estimated chance that the label is right. A label is null only
    where there is nothing to learn from.

    Args:
        texts: The descriptions, in any language.
        labels: Each text's label, or null where one is wanted.
        keywords: A word or phrase to the label that it points to.
        catalogue: A name, such as a part's, to its label.

    Example:
        >>> from railrams import suggest_labels
        >>> import polars as pl
        >>> texts = pl.Series(["door stuck", "horn silent", "door will not close"])
        >>> suggest_labels(texts, pl.Series(["door", "horn", None]))["label"].to_list()
        ['door']
    """
    texts, labels = (pl.Series(each, dtype=pl.String, nan_to_null=True) for each in (texts, labels))
    rows = pl.DataFrame({"text": _plain(texts), "label": labels})
    known, wanted = rows.drop_nulls("label"), rows.filter(pl.col("label").is_null())["text"]
    named = [(name, label, _NAME) for name, label in (catalogue or {}).items()]
    named += [(word, label, _KEYWORD) for word, label in (keywords or {}).items()]
    schema = {"text": pl.String(), "label": pl.String(), "prior": pl.Float64()}
    phrases = pl.DataFrame(named, schema, orient="row")
    phrases = phrases.with_columns(text=_plain(phrases["text"])).filter(pl.col("text") != "")
    distinct = wanted.unique().sort()
    learnt, matched = _learnt(distinct, known, phrases), _matched(distinct, known, phrases)
    takes = (matched["confidence"] > learnt["confidence"]).fill_null(False)
    best = pl.DataFrame([matched[name].zip_with(takes, learnt[name]) for name in learnt.columns])
    return best[distinct.search_sorted(wanted)] if wanted.len() else best


def _plain(texts: pl.Series) -> pl.Series:
    return folded(texts.fill_null("")).str.replace_all(r"[_\s]+", " ").str.strip_chars()


def _features(taught: pl.Series, others: pl.Series) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The weighed runs of characters of both sets of texts. Each distinct word is cut up once."""
    from sklearn.feature_extraction.text import CountVectorizer, TfidfTransformer

    words = pl.concat([taught, others]).str.split(" ").to_frame("word").with_row_index()
    words = words.explode("word", empty_as_null=False)
    distinct = words["word"].unique().sort()
    cutter = CountVectorizer(
        analyzer="char_wb", ngram_range=(2, 5), lowercase=False, dtype=np.float32
    )
    cutter.fit([*words.filter(pl.col("index") < taught.len())["word"].unique(), "_"])
    at = words["index"].to_numpy(), distinct.search_sorted(words["word"]).to_numpy()
    shape = taught.len() + others.len(), distinct.len()
    holds = sparse.csr_array((np.ones(words.height, np.float32), at), shape=shape)
    counts = sparse.csr_matrix(holds @ cutter.transform(distinct))
    counts.indices, counts.indptr = (
        each.astype(np.int32) for each in (counts.indices, counts.indptr)
    )
    weighed = (
        TfidfTransformer(sublinear_tf=True)
        .fit(counts[: taught.len()])
        .transform(counts, copy=False)
    )
    return weighed[: taught.len()], weighed[taught.len() :]


def _margins(
    x: sparse.csr_array, y: np.ndarray, new: sparse.csr_array
) -> tuple[np.ndarray, Floats]:
    """The best class of each `new` row; and its score, beside its lead over the next."""
    from sklearn.svm import LinearSVC

    with warnings.catch_warnings():
        # A class of one row, and a fit that stops a little early, are both expected here.
        warnings.simplefilter("ignore")
        model = LinearSVC(dual=True, random_state=0, tol=0.01).fit(x, y)
    best, margins = [], []
    for start in range(0, new.shape[0], _AT_ONCE):
        scores = model.decision_function(new[start : start + _AT_ONCE])
        scores = np.c_[-scores, scores] if scores.ndim == 1 else scores
        second, first = np.partition(scores, -2, axis=1)[:, -2:].T
        best.append(model.classes_[scores.argmax(axis=1)])
        margins.append(np.c_[first, first - second])
    return np.concatenate(best), np.concatenate(margins)


def _learnt(texts: pl.Series, known: pl.DataFrame, phrases: pl.DataFrame) -> pl.DataFrame:
    """The classifier's `label` and `confidence` for each text."""
    known = known.sample(fraction=1.0, shuffle=True, seed=0)
    # Of very many rows a sample is enough, beside a few of each rare label.
    most = min(_MOST_ROWS, max(2000, _MOST_WORK // max(known["label"].n_unique(), 1)))
    rare = known.slice(most).filter(pl.int_range(pl.len()).over("label") < 3)
    known, names = known.head(most), known["label"].unique().sort()
    given = [rare, phrases.drop("prior"), pl.DataFrame({"text": _plain(names), "label": names})]
    taught = pl.concat([known, *given])
    classes = taught["label"].unique().sort()
    if classes.len() < 2 or texts.is_empty():
        # With one label there is nothing to tell it from.
        only = pl.repeat(classes.first(), texts.len(), dtype=pl.String, eager=True)
        return only.to_frame("label").with_columns(confidence=0.5 * pl.col("label").is_not_null())
    x, new = _features(taught["text"], texts)
    y = classes.search_sorted(taught["label"]).to_numpy()
    best, margins = _margins(x, y, new)
    # Rows with one text are tried together, or each would only be looked up among its copies.
    texts_taught = taught["text"].head(known.height)
    groups = texts_taught.unique(maintain_order=True).to_frame().with_row_index()
    fold = texts_taught.replace_strict(
        groups["text"], groups["index"] % _FOLDS, return_dtype=pl.Int64
    ).to_numpy()
    confidence = _chances(x, y, fold, texts_taught.is_first_distinct().to_numpy(), margins)
    # A text that shares nothing with any other tells no more than the labels' shares do.
    shares = np.bincount(y, minlength=classes.len()) / y.size
    confidence = np.where(np.diff(new.indptr) > 0, confidence, shares[best])
    found = pl.DataFrame({"text": texts, "label": classes.gather(best), "confidence": confidence})
    # Where the same text has been labelled, those rows count beside the model.
    counts = (
        known.group_by("text", "label")
        .len("agree")
        .with_columns(rows=pl.col("agree").sum().over("text"))
    )
    found = found.join(counts.drop("rows"), ["text", "label"], "left", maintain_order="left")
    found = found.join(
        counts.select("text", "rows").unique(), "text", "left", maintain_order="left"
    ).fill_null(0)
    return found.select(
        "label", confidence=(pl.col("agree") + 2 * pl.col("confidence")) / (pl.col("rows") + 2)
    )


def _chances(
    x: sparse.csr_array, y: np.ndarray, folds: np.ndarray, firsts: np.ndarray, margins: Floats
) -> Floats:
    """Turn `margins` into chances, by trying the leading rows' `firsts` of each text in `folds`."""
    from sklearn.linear_model import LogisticRegression

    usual = np.array([[-0.8, 0.05], [-0.4, 0.1], [-0.3, 0.5], [0.2, 0.3], [0.3, 1.1], [1.0, 2.0]])
    chance = expit(_USUAL_CURVE[0] + usual @ _USUAL_CURVE[1:])
    seen, right = [usual, usual], [np.ones(len(usual), bool), np.zeros(len(usual), bool)]
    weights = [each * _USUAL_ROWS / len(usual) for each in (chance, 1 - chance)]
    labelled, given = int(firsts.sum()), y.size - folds.size
    fold, first = np.r_[folds, np.full(given, -1)], np.r_[firsts, np.zeros(given, bool)]
    # Of many rows, one fold tells enough.
    for n in range(min(_FOLDS, labelled, 1 + 5000 // max(labelled, 1))):
        best, tried = _margins(x[fold != n], y[fold != n], x[first & (fold == n)])
        seen, right = [*seen, tried], [*right, best == y[first & (fold == n)]]
        weights.append(np.ones(best.size))
    curve = LogisticRegression(C=100).fit(*map(np.concatenate, (seen, right, weights)))
    # What has hardly been tested may not pass for sure.
    most = 1 - (1 - _UNTESTED) * _USUAL_ROWS / (_USUAL_ROWS + labelled**1.5)
    return np.minimum(curve.predict_proba(margins)[:, 1], most)  # type: ignore[no-any-return]


def _matched(texts: pl.Series, known: pl.DataFrame, phrases: pl.DataFrame) -> pl.DataFrame:
    """The `label` of the surest phrase in each text, and how often that is right."""
    phrases = phrases.sort("prior").unique("text", keep="last").rename({"text": "phrase"})

    def found(among: pl.Series) -> pl.DataFrame:
        def spaced(text: pl.Expr) -> pl.Expr:
            return " " + text.str.replace_all(r"\W+", "  ").str.strip_chars() + " "

        # Korean joins words and adds endings to them, so it is compared without blanks.
        korean = pl.col("phrase").str.contains("[가-힣]")
        tight = pl.col("phrase").str.replace_all(r"\W+", "")
        forms = phrases.with_columns(
            form=pl.when(korean).then(tight).otherwise(spaced(pl.col("phrase")))
        )
        forms = forms.filter(pl.col("form").str.contains(r"\w"))
        text = pl.col("text")
        within = spaced(text) + text.str.replace_all(r"\W+", "")
        hits = within.str.extract_many(forms["form"].to_list(), overlapping=True)
        rows = among.to_frame("text").with_row_index().select("index", form=hits)
        rows = rows.explode("form", empty_as_null=False).unique().join(forms, on="form")
        # "door" does not count within "door relay".
        longest = (
            pl.col("form").sort_by(pl.col("form").str.len_chars(), "form").last().over("index")
        )
        inside = longest.str.contains(pl.col("form"), literal=True) & (longest != pl.col("form"))
        return rows.filter(~inside)

    each = pl.int_range(texts.len(), dtype=pl.UInt32, eager=True).to_frame("index")
    if phrases.is_empty():
        return each.select(label=pl.lit(None, pl.String), confidence=pl.col("index") * 0.0)
    tried = found(known["text"])
    tried = tried.with_columns(right=pl.col("label") == known["label"].gather(tried["index"]))
    tried = tried.group_by("phrase").agg(pl.col("right").sum(), tries=pl.len())
    hits = found(texts).join(tried, on="phrase", how="left").fill_null(0)
    sure = (pl.col("right") + _PRIOR_ROWS * pl.col("prior")) / (pl.col("tries") + _PRIOR_ROWS)
    hits = hits.group_by("index", "label").agg(confidence=sure.max())
    # A text that names two things is about one of them.
    share = pl.col("confidence") / pl.col("confidence").sum().over("index")
    hits = hits.with_columns(pl.col("confidence") * share).sort("confidence", "label")
    best = hits.unique("index", keep="last")
    return each.join(best, on="index", how="left", maintain_order="left").drop("index")
