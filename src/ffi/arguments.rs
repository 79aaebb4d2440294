//! Checked views of the host's pointers. Each type has the layout of the pointer it wraps, and
//! only C can make one, so holding one stands for the module's contract.

use crate::error::{Result, error, require};
use crate::problem::{Need, check_length};
use crate::study::{Part, Study};
use libc::c_char;
use std::ffi::{CStr, CString};
use std::marker::PhantomData;
use std::path::Path;

fn check_array(name: &str, is_null: bool, length: i32, (count, per): Need) -> Result<()> {
    require!(
        length >= 0,
        Argument,
        "{name}: the length is {length}, but must be {count}, one for each {per}"
    );
    check_length(name, length as usize, (count, per))?;
    require!(
        !is_null,
        Argument,
        "{name}: the pointer is NULL; pass an array with a value for each {per}"
    );
    Ok(())
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// `const char *`.
#[repr(transparent)]
pub struct Text<'a>(*const c_char, PhantomData<&'a CStr>);

impl<'a> Text<'a> {
    fn bytes(&self, name: &str) -> Result<&'a CStr> {
        require!(!self.0.is_null(), Argument, "{name}: the pointer is NULL; pass a string");
        // SAFETY: it is not null, and ends in a zero byte by the module's contract.
        Ok(unsafe { CStr::from_ptr(self.0) })
    }

    /// On Unix, a path may be any bytes.
    pub fn path(&self) -> Result<&'a Path> {
        #[cfg(unix)]
        let text: &std::ffi::OsStr =
            std::os::unix::ffi::OsStrExt::from_bytes(self.bytes("path")?.to_bytes());
        #[cfg(not(unix))]
        let text = self.read("path")?;
        Ok(Path::new(text))
    }

    /// Names separated by commas.
    pub fn list(&self, name: &str) -> Result<Vec<&'a str>> {
        Ok(self.read(name)?.split(',').map(str::trim).collect())
    }

    pub fn read(&self, name: &str) -> Result<&'a str> {
        let text = self.bytes(name)?;
        text.to_str().map_err(|_| {
            error!(Argument, "{name}: {text:?} is not UTF-8; convert it, or use ASCII")
        })
    }
}

/// `const double *`.
#[repr(transparent)]
pub struct Values<'a>(*const f64, PhantomData<&'a f64>);

impl Values<'_> {
    /// A copy, so that the host may reuse the array for an output of the same call.
    pub fn read(&self, name: &str, length: i32, need: Need) -> Result<Vec<f64>> {
        check_array(name, self.0.is_null(), length, need)?;
        // SAFETY: it is not null, and holds `length` values by the module's contract.
        Ok((0..need.0).map(|i| unsafe { self.0.add(i).read_unaligned() }).collect())
    }

    /// A part of the answer to a ticket.
    pub fn of_ticket(
        &self,
        study: &Study,
        ticket: i32,
        part: Part,
        length: i32,
    ) -> Result<Vec<f64>> {
        self.read(part.name(), length, study.per_ticket(ticket, part, length.max(0) as usize))
    }
}

/// `double *` or `int32_t *`, whose target may be uninitialised.
#[repr(transparent)]
pub struct Output<'a, T>(*mut T, PhantomData<&'a mut T>);

/// An output that was checked, and is written only once the call has succeeded.
pub struct Slots<'a, T>(Output<'a, T>, usize);

impl<'a, T> Output<'a, T> {
    pub fn array(self, name: &str, length: i32, need: Need) -> Result<Slots<'a, T>> {
        check_array(name, self.0.is_null(), length, need)?;
        Ok(Slots(self, need.0))
    }

    pub fn single(self, name: &str) -> Result<Slots<'a, T>> {
        require!(
            !self.0.is_null(),
            Argument,
            "{name}: the pointer is NULL; pass the address of a variable"
        );
        Ok(Slots(self, 1))
    }
}

impl<T> Slots<'_, T> {
    pub fn write(self, values: impl IntoIterator<Item = T>) {
        for (i, value) in values.into_iter().take(self.1).enumerate() {
            // SAFETY: the pointer is not null, and `i` is below the length that the host gave.
            unsafe { self.0.0.add(i).write_unaligned(value) };
        }
    }
}
