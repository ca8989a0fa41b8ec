"""The sections of the document of `railrams fit`."""

from collections.abc import Sequence

from railrams.language import _
from railrams.life.fitting import quantities
from railrams.life.fitting.fit_result import Fit
from railrams.life.fitting.group_comparison import GroupComparison
from railrams.life.fitting.questions import Questions
from railrams.life.life_analysis import LifeStudy, Population
from railrams.life.models.distributions import Distribution
from railrams.notes import Note
from railrams.report.life import life_charts, model_tables
from railrams.report.life.estimate_labels import estimate_label
from railrams.report.life.model_tables import distribution_name, with_bounds
from railrams.report.render.document import (
    Block,
    Chart,
    Charts,
    Document,
    Finding,
    Paragraph,
    Section,
    Table,
    charts_of,
)
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import ABSENT, amount, level, number, probability, span
from railrams.tables.inputs.life_records import LifeRecords

_MOST_GROUPS_SHOWN = 8


def fit_document(
    study: LifeStudy,
    records: LifeRecords,
    questions: Questions,
    notes: Sequence[Note],
    *,
    by_mode: bool,
    brief: bool,
) -> Document:
    unit, sections = records.unit, []
    if study.comparison:
        sections.append(_groups(study.populations, study.comparison, questions, unit, brief=brief))
    for n, population in enumerate(study.populations[:_MOST_GROUPS_SHOWN]):
        title = _("Group {name}", name=population.name) if population.name else _("All the lives")
        blocks = _population(population, questions, unit, brief=brief)
        sections.append(Section(title, blocks, f"fit-{n}", brief=len(study.populations) <= 3))
    if study.modes:
        sections.insert(0 if by_mode else 1, _modes(study, questions, unit, brief=brief))
    counts = _(
        "{failures:failure|failures} and {suspensions:suspension|suspensions}",
        failures=records.counted.failures,
        suspensions=records.counted.suspensions,
    )
    subtitle = _("{counts}; ages in {unit}", counts=counts, unit=unit) if unit else counts
    return Document(
        _("Life data analysis"), subtitle, with_note_sections(sections, notes, records.sources)
    )


def _finding(population: Population, unit: str | None) -> Finding:
    fit, best = population.chosen, population.fits[0]
    name = distribution_name(fit.distribution)
    if fit.model is None:
        body = fit.reason.message if fit.reason else ""
        if (least := fit.b_life(10).lower) is not None:
            body += " " + _(
                "With this shape, the B10 life is at least {age} ({level} confidence).",
                age=amount(least, unit or ""),
                level=level(fit.confidence),
            )
        elif not fit.failures:
            body += " " + _(
                "With a known Weibull shape ({@shape}), the lives still give a lower bound."
            )
        return Finding(_("No estimate."), body)
    headline = _(
        "{name}: one in ten fails by about {age}.",
        name=name,
        age=amount(float(fit.model.quantile(0.1)), unit or ""),
    )
    sentences = [model_tables.based_on(fit)]
    if len(population.fits) > 1:
        values = {
            "name": distribution_name(best.distribution),
            "others": [distribution_name(each.distribution) for each in population.rivals],
        }
        sentences.append(
            _("{name} ranks first, but the data cannot tell it from: {others}.", **values)
            if population.rivals
            else _("{name} fits clearly best.", **values)
        )
    weibull = next((each for each in population.fits if each.distribution == "weibull"), None)
    if weibull and weibull.model and not weibull.fixed_shape:
        sentences.append(model_tables.shape_sentence(weibull))
    return Finding(headline, " ".join(sentences), "act")


def _population(
    population: Population, questions: Questions, unit: str | None, *, brief: bool
) -> list[Block]:
    fit, on_paper = population.chosen, population.curve is not None
    blocks: list[Block] = [_finding(population, unit)]
    rows = []
    for quantity, at, (value, lower, upper) in questions.answers(fit):
        show = probability if "reliability" in quantity else lambda x: number(x, 4)
        if (value, lower, upper) != (None, None, None):
            label = estimate_label(quantity, at, questions.survived)
            rows.append([label, show(value), span(lower, upper, show=show)])
    if rows:
        header = (
            model_tables.bounds_header(fit.bounding)
            if fit.model
            else _("One-sided {level} bound", level=level(fit.confidence))
        )
        blocks.append(Table([distribution_name(fit.distribution), _("Estimate"), header], rows))
    if not brief and fit.model:
        blocks.append(_model_charts(population, fit, unit))
    if len(population.fits) > 1 and population.fits[0].model:
        papers = {}
        for each in [] if brief else population.fits:
            paper = life_charts.probability_plot({None: each}, unit, 250)
            paper = paper or life_charts.failures_by_age(each, unit, 250)
            papers[distribution_name(each.distribution)] = paper
        ranking: list[Block] = [
            model_tables.ranking_table(population.fits, on_paper=on_paper),
            charts_of(papers),
        ]
        blocks.append(Section(_("Choosing a distribution"), ranking, brief=True))
    elif fit.model:
        blocks.append(model_tables.ranking_table([fit], on_paper=on_paper))
    if fit.model or population.bayesian:
        means = _means(population, unit, brief=brief)
        blocks.append(Section(_("Mean life, by each method"), means, brief=True))
    return blocks


def _model_charts(population: Population, fit: Fit, unit: str | None) -> Charts:
    models = {distribution_name(fit.distribution): fit.require_model()}
    curve = population.curve
    observed = life_charts.survival({None: curve}, models, unit) if curve else None
    return charts_of(
        {
            _("Failures, observed and expected"): life_charts.failures_by_age(fit, unit),
            _("Probability plot"): life_charts.probability_plot({None: fit}, unit),
            _("Reliability, observed and fitted"): observed,
            _("Density"): life_charts.density(fit, unit),
            _("Failure rate"): life_charts.hazard(fit, unit),
        }
    )


def _means(population: Population, unit: str | None, *, brief: bool) -> list[Block]:
    fit, curve, bayesian = population.chosen, population.curve, population.bayesian
    oldest = amount(curve.oldest if curve else None, unit or "")
    rows = [
        [
            _("{name} fit", name=distribution_name(fit.distribution)),
            with_bounds(fit.mean()),
            with_bounds(fit.b_life(10)),
            model_tables.describe_parameters(fit),
        ],
    ]
    if curve:
        observed = _("Observed, up to {age}", age=oldest)
        rows.append([observed, with_bounds(curve.restricted_mean()), ABSENT, ABSENT])
    beliefs = model_tables.named_beliefs(bayesian) if bayesian else []
    for name, belief in beliefs:
        parameters = ", ".join(
            f"{model_tables.parameter_name(key)} {number(each.value, 4)}"
            for key, each in belief.estimates.items()
        )
        rows.append([name, with_bounds(belief.mean()), with_bounds(belief.b_life(10)), parameters])
    caption = _("The observed mean counts no life beyond the oldest age.")
    if curve is None:
        caption = _(
            "The oldest item is expected to have reached {age}.", age=amount(fit.oldest, unit or "")
        )
    if (beyond := fit.mean_beyond_data) is not None:
        caption += " " + _(
            "Of the fitted mean, {share:%} lies beyond that age and rests on the model alone.",
            share=round(beyond, 3),
        )
    blocks: list[Block] = [
        Table(
            [_("Method"), _("Mean life"), "B10", _("Parameters")], rows, wordy=(3,), caption=caption
        )
    ]
    if bayesian and beliefs:
        text = _(
            "Bayesian figures are for the {name} distribution: medians, with {level} credible "
            "bounds.",
            name=distribution_name(bayesian.distribution),
            level=level(fit.confidence),
        )
        if bayesian.prior:
            text += " " + _("Your prior: {prior}.", prior=bayesian.prior.description)
        blocks.append(Paragraph(text))
        family = beliefs[0][1].family
        subjects = (
            (_("Mean life"), quantities.mean(family)),
            (_("B10 life"), quantities.quantile(family, 0.1)),
        )
        if not brief:
            charts = [
                Chart(
                    _("Prior and posterior: {figure}", figure=title),
                    life_charts.beliefs(beliefs, figure, title),
                )
                for title, figure in subjects
            ]
            blocks.append(Charts(charts))
    return blocks


def _combined(label: str, model: Distribution, questions: Questions) -> Table:
    rows = [
        [_("Mean life"), number(model.mean(), 4)],
        [_("Median life"), number(model.median(), 4)],
    ]
    rows += [
        [_("B{percent:g} life", percent=p), number(float(model.quantile(p / 100)), 4)]
        for p in questions.percents
    ]
    rows += [
        [_("Reliability at {age:,.10g}", age=age), probability(float(model.reliability(age)))]
        for age in questions.ages
    ]
    return Table([label, _("Estimate")], rows)


def _side_by_side(populations: Sequence[Population], unit: str | None) -> Charts:
    shown = populations[:_MOST_GROUPS_SHOWN]
    paper = life_charts.probability_plot({each.name: each.chosen for each in shown}, unit)
    curves = {each.name: each.curve for each in shown if each.curve}
    observed = life_charts.survival(curves, {}, unit) if curves else None
    return charts_of({_("Probability plot"): paper, _("Observed reliability"): observed})


def _groups(
    populations: Sequence[Population],
    comparison: GroupComparison,
    questions: Questions,
    unit: str | None,
    *,
    brief: bool,
) -> Section:
    tests = {_("Log-rank"): comparison.log_rank, _("Likelihood ratio"): comparison.likelihood_ratio}
    blocks: list[Block] = [
        model_tables.difference_finding(list(tests.values()), populations[0].chosen.confidence),
        model_tables.groups_table(comparison.fits, _("Group")),
        model_tables.tests_table(tests),
    ]
    if comparison.mixture:
        weights = [f"{name}: {weight:,g}" for name, weight in comparison.weights.items()]
        text = _(
            "The pool is a mixture weighted by {weights}. {@fitted:GROUP=NUMBER} gives the numbers "
            "in service.",
            weights=weights,
        )
        blocks += [
            _combined(_("All groups, pooled"), comparison.mixture, questions),
            Paragraph(text),
        ]
    if not brief:
        blocks.append(_side_by_side(populations, unit))
    return Section(_("Groups"), blocks, "groups", brief=True)


def _modes(study: LifeStudy, questions: Questions, unit: str | None, *, brief: bool) -> Section:
    blocks: list[Block] = [
        model_tables.groups_table({each.name: each.chosen for each in study.modes}, _("Mode")),
        Paragraph(
            _(
                "Each mode is fitted to all the lives, with the other modes' failures as "
                "suspensions. This takes the modes as independent."
            )
        ),
    ]
    if study.all_modes:
        blocks.append(_combined(_("Whichever mode comes first"), study.all_modes, questions))
    if not brief:
        blocks.append(_side_by_side(study.modes, unit))
    return Section(_("Failure modes"), blocks, "modes", brief=True)
