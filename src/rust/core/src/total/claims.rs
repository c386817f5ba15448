//! What one claim costs: under the limits of a book of policies, and within some spans of its size.

use crate::law::Law;

/// The different limits of the policies, from the least up.
pub struct Book {
    limits: Vec<f64>,
    /// The share of the policies that have each limit or a higher one, and last a zero.
    reaching: Vec<f64>,
}

impl Book {
    /// Each limit comes with its share. Any policies that are left pay nothing.
    pub fn new(policies: impl Iterator<Item = [f64; 2]>) -> Self {
        let (limits, mut reaching): (Vec<f64>, Vec<f64>) = policies.map(|x| (x[0], x[1])).unzip();
        reaching.push(0.0);
        (0..limits.len()).rev().for_each(|i| reaching[i] += reaching[i + 1]);
        Self { limits, reaching }
    }

    pub fn highest_limit(&self) -> f64 {
        self.limits.last().copied().unwrap_or(0.0)
    }

    fn first_above(&self, value: f64) -> usize {
        self.limits.partition_point(|&limit| limit <= value)
    }
}

/// The claims of one group.
pub struct Claims<'a> {
    pub law: Box<dyn Law + 'a>,
    pub per_year: f64,
    /// The variance of a year's rate, as a share of the square of its mean.
    pub variation: f64,
}

impl<'a> Claims<'a> {
    pub fn under(self, book: &'a Book) -> Self {
        Self { law: Box::new(Limited { law: self.law, book }), ..self }
    }

    pub fn within(self, spans: Spans) -> Self {
        Self { law: Box::new(Part { law: self.law, spans }), ..self }
    }
}

/// The greatest size that some group passes in a year with about the chance that has this hazard.
pub fn largest(groups: &[Claims], hazard: f64) -> f64 {
    let hazards = groups.iter().map(|claims| (claims, hazard + claims.per_year.ln()));
    hazards.filter(|own| own.1 > 0.0).map(|(claims, own)| claims.law.value(own)).fold(0.0, f64::max)
}

struct Limited<'a> {
    law: Box<dyn Law + 'a>,
    book: &'a Book,
}

impl Law for Limited<'_> {
    fn value(&self, hazard: f64) -> f64 {
        let Book { limits, reaching } = self.book;
        let passed =
            limits.partition_point(|&limit| limit.is_finite() && self.hazard(limit) < hazard);
        match (limits.get(passed), hazard + reaching[passed].min(1.0).ln()) {
            (Some(&limit), own) if own >= 0.0 => self.law.value(own).min(limit),
            _ => f64::NEG_INFINITY,
        }
    }

    fn hazard(&self, value: f64) -> f64 {
        -self.chance(value).ln()
    }

    fn chance(&self, value: f64) -> f64 {
        self.book.reaching[self.book.first_above(value)].min(1.0) * self.law.chance(value)
    }

    fn area(&self, mut from: f64, to: f64) -> f64 {
        let (Book { limits, reaching }, first) = (self.book, self.book.first_above(from));
        let mut area = 0.0;
        for (&limit, share) in limits[first..].iter().zip(&reaching[first..]) {
            area += share * self.law.area(from, limit.min(to));
            if limit >= to {
                break;
            }
            from = limit;
        }
        area
    }

    fn shape(&self) -> f64 {
        self.law.shape()
    }
}

/// Stretches of a loss that do not overlap, from the lowest up.
#[derive(Clone)]
pub struct Spans(pub Vec<[f64; 2]>);

impl Spans {
    /// How much of a loss lies in them.
    pub fn of(&self, loss: f64) -> f64 {
        self.0.iter().fold(0.0, |sum, &[from, to]| sum + (loss.min(to) - from).max(0.0))
    }

    /// The rest of a positive loss.
    pub fn others(&self) -> Self {
        let starts = [0.0].into_iter().chain(self.0.iter().map(|span| span[1]));
        let ends = self.0.iter().map(|span| span[0]).chain([f64::INFINITY]);
        Self(starts.zip(ends).filter(|(from, to)| from < to).map(Into::into).collect())
    }

    /// The mean part in them of a loss that is held to `most`.
    pub fn mean(&self, law: &dyn Law, most: f64) -> f64 {
        let reached = self.0.iter().filter(|span| span[0] < most);
        reached.map(|&[from, to]| law.area(from, to.min(most))).sum()
    }

    /// Each span, with the part that lies in those before it.
    fn stacked(&self) -> impl Iterator<Item = ([f64; 2], f64)> + '_ {
        self.0.iter().scan(0.0, |below, &span| {
            Some((span, std::mem::replace(below, *below + (span[1] - span[0]))))
        })
    }
}

/// The part of a loss that lies in some spans.
pub struct Part<'a> {
    pub law: Box<dyn Law + 'a>,
    pub spans: Spans,
}

impl Law for Part<'_> {
    fn value(&self, hazard: f64) -> f64 {
        self.spans.of(self.law.value(hazard))
    }

    fn hazard(&self, value: f64) -> f64 {
        -self.chance(value).ln()
    }

    fn chance(&self, value: f64) -> f64 {
        if value < 0.0 {
            return 1.0;
        }
        let span = self.spans.stacked().find(|([from, to], below)| value - below < to - from);
        span.map_or(0.0, |([from, _], below)| self.law.chance(from + (value - below)))
    }

    fn area(&self, low: f64, high: f64) -> f64 {
        let within = |([from, to], below): ([f64; 2], f64)| {
            let (low, high) = (from + (low - below).max(0.0), to.min(from + (high - below)));
            (low < high).then(|| self.law.area(low, high))
        };
        (high.min(0.0) - low).max(0.0) + self.spans.stacked().filter_map(within).sum::<f64>()
    }

    fn shape(&self) -> f64 {
        if self.value(f64::INFINITY).is_finite() {
            return 0.0;
        }
        self.law.shape()
    }
}
