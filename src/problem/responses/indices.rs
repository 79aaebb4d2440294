//! Index types, so that a place in one list is never taken for a place in another.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};

/// A place among all that is known of a simulation: the responses, and then the outputs. Samples and
/// surrogates number their values in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColumnIndex(pub usize);

/// A place among the responses, where each member of an array has its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ResponseIndex(usize);

/// A place among the outputs, which are simulated only for formulas to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutputIndex(usize);

/// A place within one array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemberIndex(usize);

impl ResponseIndex {
    pub fn column(self) -> ColumnIndex {
        ColumnIndex(self.0)
    }
}

impl MemberIndex {
    /// As users count, from 1.
    pub fn number(self) -> usize {
        self.0 + 1
    }
}

/// Consecutive responses: the members of an array, or one response alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Members {
    first: usize,
    count: usize,
}

impl Members {
    pub fn only(response: ResponseIndex) -> Self {
        Self { first: response.0, count: 1 }
    }

    pub fn first(self) -> ResponseIndex {
        ResponseIndex(self.first)
    }

    pub fn count(self) -> usize {
        self.count
    }

    pub fn iter(self) -> impl Iterator<Item = ResponseIndex> {
        self.columns().map(ResponseIndex)
    }

    pub fn columns(self) -> Range<usize> {
        self.first..self.first + self.count
    }

    /// `None` if the column holds none of these members.
    pub fn member_at(self, column: ColumnIndex) -> Option<MemberIndex> {
        self.columns().contains(&column.0).then(|| MemberIndex(column.0 - self.first))
    }
}

/// A list that only its own index type can index.
#[derive(Clone, Debug)]
pub struct List<I, T> {
    items: Vec<T>,
    index: PhantomData<I>,
}

impl<I, T> Default for List<I, T> {
    fn default() -> Self {
        Self { items: Vec::new(), index: PhantomData }
    }
}

impl<I, T> List<I, T> {
    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub fn iter(&self) -> std::slice::Iter<'_, T> {
        self.items.iter()
    }

    pub fn iter_mut(&mut self) -> std::slice::IterMut<'_, T> {
        self.items.iter_mut()
    }

    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }
}

impl<T> List<ResponseIndex, T> {
    pub fn indexed(&self) -> impl Iterator<Item = (ResponseIndex, &T)> {
        (0..).map(ResponseIndex).zip(&self.items)
    }

    /// `None` if the column holds an output, or a constraint that the library has added.
    pub fn at(&self, column: ColumnIndex) -> Option<ResponseIndex> {
        (column.0 < self.len()).then_some(ResponseIndex(column.0))
    }

    /// The output that a column holds; `None` if it holds one of these responses.
    pub fn output_at(&self, column: ColumnIndex) -> Option<OutputIndex> {
        column.0.checked_sub(self.len()).map(OutputIndex)
    }

    pub fn push_members(&mut self, members: impl Iterator<Item = T>) -> Members {
        let first = self.len();
        self.items.extend(members);
        Members { first, count: self.len() - first }
    }
}

impl<T> Index<ResponseIndex> for List<ResponseIndex, T> {
    type Output = T;

    fn index(&self, index: ResponseIndex) -> &T {
        &self.items[index.0]
    }
}

impl<T> IndexMut<ResponseIndex> for List<ResponseIndex, T> {
    fn index_mut(&mut self, index: ResponseIndex) -> &mut T {
        &mut self.items[index.0]
    }
}

impl<T> Index<OutputIndex> for List<OutputIndex, T> {
    type Output = T;

    fn index(&self, index: OutputIndex) -> &T {
        &self.items[index.0]
    }
}
