//! Covers the space of the free variables with cells on which a formula, and a guess at its
//! quantifier-free form, each keep their value. The first variable's cells are taken in parallel.

use std::sync::Arc;

use super::atlas::Atlas;
use super::basis::Factor;
use super::covering::{Question, Search, Sentence};
use super::interval::Interval;
use super::line::Line;
use super::matrix::Matrix;
use super::sample::{Mark, Sample};
use super::verdict::{Truth, Verdict};
use crate::budget::Limited;

/// How many cylinders are taken at once, whatever the number of threads.
const WAVE: usize = 24;

/// A point of the context, and the formula's value there.
pub struct Example {
    pub sample: Sample,
    pub value: bool,
}

#[derive(Default)]
pub struct Findings {
    pub truth: Truth,
    /// Whether the guess is wrong at one of the examples.
    pub refuted: bool,
    pub examples: Vec<Example>,
    /// The factors that bound a cell.
    pub walls: Vec<Factor>,
    /// The walls between a true cell and a false one.
    pub borders: Vec<Factor>,
    /// The formula's set, unless a guess was checked.
    pub atlas: Option<Atlas>,
}

impl Findings {
    fn absorb(&mut self, other: Findings) {
        self.refuted |= other.refuted;
        self.examples.extend(other.examples);
        self.walls.extend(other.walls);
        self.borders.extend(other.borders);
    }

    fn observe(&mut self, chain: &[Interval]) {
        for pair in chain.windows(2) {
            let walls = pair[0].high.iter().chain(&pair[1].low).map(|bound| bound.factor.clone());
            self.walls.extend(walls.clone());
            if let [Truth::Always(a), Truth::Always(b)] = [0, 1].map(|at| pair[at].verdict.truth)
                && a != b
            {
                self.borders.extend(walls);
            }
        }
    }
}

/// How far a survey has got.
#[derive(Default)]
pub struct Progress {
    line: Line,
    /// Intervals that are not yet on the line.
    waiting: Vec<Interval>,
    findings: Findings,
}

#[derive(Clone, Copy)]
pub struct Survey<'a> {
    pub search: Search<'a>,
    pub sentence: Sentence<'a>,
    /// The number of free variables, which come first. There is at least one.
    pub free: usize,
    pub context: &'a Matrix,
    /// The guess, and the first survey's atlas to check it against.
    pub check: Option<(&'a Matrix, &'a Atlas)>,
}

impl Survey<'_> {
    pub fn run(self, progress: &mut Progress) -> Limited<Findings> {
        let (origin, budget) = (Sample::new(), self.search.budget);
        loop {
            while let Some(interval) = progress.waiting.pop() {
                progress.line.cover(interval, origin.point(), budget)?;
            }
            let gaps = progress.line.gaps(WAVE, origin.point(), budget)?;
            if gaps.is_empty() {
                let Progress { line, mut findings, .. } = std::mem::take(progress);
                let chain = line.into_chain();
                findings.observe(&chain);
                if self.check.is_none() {
                    findings.atlas = Some(Atlas::new(&chain, &mut Sample::new(), budget)?);
                }
                return Ok(findings);
            }
            // A thread costs more than the few signs that a formula in one variable takes.
            let results = if self.sentence.existential.len() > 1 {
                budget.try_map(gaps, |mark| self.cylinder(mark))
            } else {
                gaps.into_iter().map(|mark| self.cylinder(mark)).collect()
            };
            for (interval, found) in results? {
                progress.findings.truth = progress.findings.truth.join(interval.verdict.truth);
                progress.findings.absorb(found);
                progress.waiting.push(interval);
            }
            self.search.basis.commit();
        }
    }

    fn cylinder(self, mark: Mark) -> Limited<(Interval, Findings)> {
        let mut sample = Sample::new();
        self.search.lift(&mut sample, mark);
        let mut visit = Visit { survey: self, findings: Findings::default() };
        let verdict = self.search.run(&mut sample, &mut visit)?;
        Ok((Interval::around(&mut sample, verdict, self.search.budget)?, visit.findings))
    }
}

struct Visit<'a> {
    survey: Survey<'a>,
    findings: Findings,
}

impl Visit<'_> {
    fn formula_at(&self, sample: &mut Sample) -> Limited<Option<Verdict>> {
        let Survey { search, mut sentence, free, check, .. } = self.survey;
        match check {
            Some((_, atlas)) => atlas.look_up(sample, search.budget),
            None if sample.dimension() < free => sentence.answer(sample),
            None => search.run(sample, &mut sentence).map(Some),
        }
    }
}

impl Question for Visit<'_> {
    fn answer(&mut self, sample: &mut Sample) -> Limited<Option<Verdict>> {
        let Survey { search: Search { budget, .. }, free, context, check, .. } = self.survey;
        let inside = match context.evaluate(sample, budget)? {
            Some(verdict) if verdict.truth == Truth::Always(false) => {
                return Ok(Some(Verdict { truth: Truth::Irrelevant, ..verdict }));
            }
            verdict => verdict.is_some(),
        };
        let Some(mut verdict) = self.formula_at(sample)? else { return Ok(None) };
        let truth = verdict.truth;
        if let Some((guess, _)) = check {
            match guess.evaluate(sample, budget)? {
                Some(guessed) if inside || guessed.truth == truth => verdict.absorb(&guessed),
                _ => return Ok(None),
            }
            self.findings.refuted |= verdict.truth != truth;
        }
        budget.spend(4)?;
        let mut sample = sample.padded(free);
        let holds = |verdict: Verdict| verdict.truth == Truth::Always(true);
        if inside || context.evaluate(&mut sample, budget)?.is_some_and(holds) {
            self.findings.examples.push(Example { sample, value: truth == Truth::Always(true) });
        }
        Ok(Some(Verdict { truth, ..verdict }.sorted()))
    }

    fn is_settled_by(&self, _: usize, _: Truth) -> bool {
        false
    }

    fn observe(
        &mut self,
        chain: &[Interval],
        sample: &mut Sample,
        verdict: &mut Verdict,
    ) -> Limited<()> {
        self.findings.observe(chain);
        if self.survey.check.is_none() && verdict.truth == Truth::Mixed {
            verdict.atlas = Some(Arc::new(Atlas::new(chain, sample, self.survey.search.budget)?));
            // The roots in the atlas may merge on the cell's boundary.
            verdict.open = true;
        }
        Ok(())
    }
}
