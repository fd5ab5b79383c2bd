//! One element of a PLY file, found in the body and ready to be read on all cores.
//!
//! The reader takes out each property that it honours. Those that are left are warned of, unless
//! they cannot change the look, so nothing is dropped in silence.

use super::cursor::{Body, Cursor, Row};
use super::header::{Element, Header, Property};
use crate::files::{Problem, Source};
use crate::import::assets::Assets;
use crate::import::words::error_at;

const ROWS_PER_JOB: usize = 1 << 16;
const MOST_NAMES_LISTED: usize = 6;

/// The notes that scanners and mesh editors keep for themselves.
const BOOKKEEPING: [&str; 9] = [
    "confidence",
    "quality",
    "flags",
    "curvature",
    "value",
    "views",
    "view_indices",
    "view_weights",
    "id",
];

pub(super) struct Table<'a> {
    pub element: &'a Element<'a>,
    header: &'a Source,
    body: Body<'a>,
    /// Where each job's rows start.
    job_starts: Vec<Cursor<'a>>,
    is_taken: Vec<bool>,
}

/// The elements that have any data, which start at `start`. This checks their counts against the
/// file's length before anything is read.
pub(super) fn find_tables<'a>(
    header: &'a Header<'a>,
    body: Body<'a>,
    start: usize,
    assets: &mut Assets,
) -> Result<Vec<Table<'a>>, Problem> {
    let mut cursor = Cursor::new(body, start);
    let mut scratch = Row::default();
    let mut tables = Vec::new();
    for element in &header.elements {
        if element.rows == 0 || element.properties.is_empty() {
            continue;
        }
        let mut job_starts = Vec::new();
        for number in 0..element.rows {
            if number % ROWS_PER_JOB == 0 {
                job_starts.push(cursor);
            }
            cursor.skip_row(element, number, &mut scratch)?;
        }
        tables.push(Table {
            element,
            header: header.source,
            body,
            job_starts,
            is_taken: vec![false; element.properties.len()],
        });
    }
    if let Some(at) = cursor.unread_data() {
        let message =
            "the file goes on after all that its header describes, and the rest is skipped";
        assets.report(body.error_at(at, message.to_owned()).into_warning());
    }
    Ok(tables)
}

impl<'a> Table<'a> {
    /// The index of the single value that has one of these names. It is now honoured.
    pub fn take(&mut self, names: &[&str]) -> Option<usize> {
        self.take_all([names]).map(|[index]| index)
    }

    /// The same for several that are of use only together.
    pub fn take_all<const N: usize>(&mut self, names: [&[&str]; N]) -> Option<[usize; N]> {
        let mut indices = [0; N];
        for (index, names) in indices.iter_mut().zip(names) {
            *index = self.find(names, false)?;
        }
        for index in indices {
            self.is_taken[index] = true;
        }
        Some(indices)
    }

    pub fn take_list(&mut self, names: &[&str]) -> Option<usize> {
        let index = self.find(names, true)?;
        self.is_taken[index] = true;
        Some(index)
    }

    /// For properties that another warning covers, or that only repeat what is known.
    pub fn dismiss(&mut self, is_dismissed: impl Fn(&str) -> bool) {
        for (is_taken, property) in self.is_taken.iter_mut().zip(&self.element.properties) {
            *is_taken |= is_dismissed(property.name);
        }
    }

    fn find(&self, names: &[&str], is_list: bool) -> Option<usize> {
        let is_wanted = |property: &Property<'_>| {
            property.length_type.is_some() == is_list
                && names
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case(property.name))
        };
        self.element.properties.iter().position(is_wanted)
    }

    /// An error at the element's line of the header.
    pub fn error(&self, message: impl Into<String>) -> Problem {
        error_at(self.header, self.element.name, message)
    }

    /// An error at a row.
    pub fn error_at(&self, row_start: usize, message: impl Into<String>) -> Problem {
        self.body.error_at(row_start, message.into())
    }

    /// Gathers each job's rows into a `T`, and warns of the properties that have not been taken.
    pub fn read<T: Default + Send>(
        &self,
        assets: &mut Assets,
        add_row: impl Fn(&mut T, &Row) -> Result<(), String> + Sync,
    ) -> Result<Vec<T>, Problem> {
        let jobs = self.job_starts.iter().copied().enumerate().collect();
        let results = assets.in_parallel(jobs, |(job, mut cursor)| {
            let mut gathered = T::default();
            let mut row = Row::default();
            for number in (job * ROWS_PER_JOB..self.element.rows).take(ROWS_PER_JOB) {
                cursor.read_row(self.element, number, &mut row)?;
                add_row(&mut gathered, &row)
                    .map_err(|message| self.error_at(row.start, message))?;
            }
            Ok((gathered, cursor.surplus))
        });
        let results: Vec<(T, Option<usize>)> =
            results.into_iter().collect::<Result<_, Problem>>()?;

        assets.problems.extend(self.skipped_properties());
        if let Some(at) = results.iter().find_map(|(_, surplus)| *surplus) {
            let message = format!(
                "the values of a `{}` beyond those that the header describes are skipped",
                self.element.name
            );
            assets.report(self.error_at(at, message).into_warning());
        }
        Ok(results.into_iter().map(|(gathered, _)| gathered).collect())
    }

    fn skipped_properties(&self) -> Option<Problem> {
        let properties = self.element.properties.iter().zip(&self.is_taken);
        let left = properties
            .filter(|(property, is_taken)| !**is_taken && !BOOKKEEPING.contains(&property.name));
        let names: Vec<&str> = left.map(|(property, _)| property.name).collect();
        let first = *names.first()?;

        let listed = names.iter().take(MOST_NAMES_LISTED);
        let mut list: Vec<String> = listed.map(|name| format!("`{name:.40}`")).collect();
        if names.len() > list.len() {
            list.push(format!("and {} more", names.len() - list.len()));
        }
        let element = self.element.name;
        let list = list.join(", ");
        let message = match names.len() {
            1 => format!("the `{element}` property {list} is skipped"),
            _ => format!("these `{element}` properties are skipped: {list}"),
        };
        Some(error_at(self.header, first, message).into_warning())
    }
}
