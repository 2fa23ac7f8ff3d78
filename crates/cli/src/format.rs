//! The values of `--format`.

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use std::error::Error;
use std::ffi::OsStr;
use std::marker::PhantomData;
use std::str::FromStr;

/// Offers the short names in help and completions, and accepts all that the library does.
#[derive(Clone)]
pub(crate) struct Format<T>(&'static [&'static str], PhantomData<T>);

impl<T> Format<T> {
    pub(crate) fn of(names: &'static [&'static str]) -> Self {
        Self(names, PhantomData)
    }
}

impl<T> TypedValueParser for Format<T>
where
    T: FromStr<Err: Error + Send + Sync + 'static> + Clone + Send + Sync + 'static,
{
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        let parser = StringValueParser::new().try_map(|name| name.parse::<T>());
        parser.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}
