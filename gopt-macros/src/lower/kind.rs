//! What the macro knows about a value that only the residual code will see.

use crate::parse::{Form, Length};
use std::rc::Rc;

/// A value is *active* if it may depend on the variables. The library checks the rest when the code runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Never,
    Unknown {
        active: bool,
    },
    Real {
        active: bool,
    },
    Condition {
        active: bool,
    },
    Integer,
    /// A list, perhaps with its length, and what its elements have in common.
    List(Option<usize>, Rc<Kind>),
    /// A list with the kind of each element.
    Tuple(Rc<[Kind]>),
}

impl Kind {
    pub fn of(form: &Form, active: bool) -> Self {
        match form {
            Form::Real => Self::Real { active },
            Form::Integer(_) => Self::Integer,
            Form::Bool => Self::Condition { active },
            Form::List(length, of) => {
                Self::List(length.as_ref().and_then(Length::literal), Self::of(of, active).into())
            }
            Form::Tuple(fields) => Self::Tuple(fields.iter().map(|field| Self::of(field, active)).collect()),
            Form::Opaque => Self::Unknown { active },
        }
    }

    pub fn is_active(&self) -> bool {
        match self {
            Self::Never | Self::Integer => false,
            Self::Unknown { active } | Self::Real { active } | Self::Condition { active } => *active,
            Self::List(_, element) => element.is_active(),
            Self::Tuple(fields) => fields.iter().any(Self::is_active),
        }
    }

    pub fn is_list(&self) -> bool {
        matches!(self, Self::List(..) | Self::Tuple(_))
    }

    pub fn length(&self) -> Option<usize> {
        match self {
            Self::List(length, _) => *length,
            Self::Tuple(fields) => Some(fields.len()),
            _ => None,
        }
    }

    /// The kind of the element at `index`, or of any element.
    pub fn element(&self, index: Option<usize>) -> Self {
        match self {
            Self::List(_, element) => (**element).clone(),
            Self::Tuple(fields) => match index.and_then(|index| fields.get(index)) {
                Some(field) => field.clone(),
                None => fields.iter().fold(Self::Never, |common, field| common.join(field)),
            },
            _ => Self::Unknown { active: self.is_active() },
        }
    }

    /// The kind of the list after an element is stored at `index`, or anywhere.
    pub fn with(&self, index: Option<usize>, element: &Self) -> Self {
        match (self, index) {
            (Self::Tuple(fields), Some(index)) => Self::Tuple(
                (0..).zip(&**fields).map(|(i, old)| if i == index { element } else { old }).cloned().collect(),
            ),
            _ if self.is_list() => Self::List(self.length(), self.element(None).join(element).into()),
            _ => Self::Unknown { active: self.is_active() || element.is_active() },
        }
    }

    /// The kind of a value that is one of two values with the same Rust type.
    pub fn join(&self, other: &Self) -> Self {
        let active = self.is_active() || other.is_active();
        match (self, other) {
            (Self::Never, only) | (only, Self::Never) => only.clone(),
            (Self::Real { .. }, _) | (_, Self::Real { .. }) => Self::Real { active },
            (Self::Condition { .. }, _) | (_, Self::Condition { .. }) => Self::Condition { active },
            (Self::Integer, _) | (_, Self::Integer) => Self::Integer,
            (Self::Unknown { .. }, _) | (_, Self::Unknown { .. }) => Self::Unknown { active },
            (Self::Tuple(a), Self::Tuple(b)) if a.len() == b.len() => {
                Self::Tuple(a.iter().zip(&**b).map(|(a, b)| a.join(b)).collect())
            }
            _ => {
                let length = self.length().filter(|_| self.length() == other.length());
                Self::List(length, self.element(None).join(&other.element(None)).into())
            }
        }
    }

    /// The kind of such a value when a condition on the variables has chosen it.
    pub fn activated(&self) -> Self {
        match self {
            Self::Never | Self::Integer => self.clone(),
            Self::List(length, element) => Self::List(*length, element.activated().into()),
            Self::Tuple(fields) => Self::Tuple(fields.iter().map(Self::activated).collect()),
            _ => self.join(&Self::Unknown { active: true }),
        }
    }
}
