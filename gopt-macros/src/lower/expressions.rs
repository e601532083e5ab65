//! Each form of expression, and the refusal of those that the language lacks.

use super::Lowering;
use super::calls::refuse_single_precision;
use super::lists::name;
use super::operators::Operator;
use super::value::{Function, Place, Shared, Value};
use crate::graph::Unary;
use crate::parse::{Form, mentions, peel};
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::{BinOp, Error, Expr, RangeLimits, Result, UnOp};

pub const MUTABLE_REFERENCE: &str = "`&mut` is not supported in an objective; assign to the variable or its elements";

pub fn refuse_macro(call: &syn::Macro) -> Error {
    let message = "`#[objective]` cannot see inside a macro; write its code out, or use a closure or an array";
    Error::new_spanned(&call.path, message)
}

fn refusal(expression: &Expr) -> Error {
    let bounded = "write a `for` loop over a range, with `if` or `return` to finish early";
    let (span, what, advice) = match expression {
        Expr::While(inner) => (inner.while_token.span, "`while`", bounded),
        Expr::Loop(inner) => (inner.loop_token.span, "`loop`", bounded),
        Expr::Break(inner) => (inner.break_token.span, "`break`", "shorten the range, or use `if` or `return`"),
        Expr::Continue(inner) => (inner.continue_token.span, "`continue`", "put the rest of the loop in an `if`"),
        Expr::Match(inner) => (inner.match_token.span, "`match`", "write `if` and `else if`"),
        Expr::Let(inner) => (inner.let_token.span, "`if let`", "compare numbers in a plain `if`"),
        Expr::Struct(inner) => (inner.path.span(), "making a struct", "use a tuple, or pass it as `#[data]`"),
        Expr::Unsafe(inner) => (inner.unsafe_token.span, "`unsafe`", "pass what it reads as `#[data]`"),
        Expr::Macro(inner) => return refuse_macro(&inner.mac),
        _ => (expression.span(), "this expression", "compute it beforehand and pass the result as `#[data]`"),
    };
    Error::new(span, format!("{what} is not supported in an objective; {advice}"))
}

/// The operator of `a op b` or `a op= b`, and whether it assigns.
fn arithmetic(operator: BinOp) -> Option<(Operator, bool)> {
    macro_rules! table {
        ($($plain:ident $assigning:ident),*) => {
            match operator {
                $(BinOp::$plain(_) => Some((Operator::$plain, false)),)*
                $(BinOp::$assigning(_) => Some((Operator::$plain, true)),)*
                _ => None,
            }
        };
    }
    table!(
        Add AddAssign, Sub SubAssign, Mul MulAssign, Div DivAssign, Rem RemAssign, Shl ShlAssign, Shr ShrAssign,
        BitAnd BitAndAssign, BitOr BitOrAssign, BitXor BitXorAssign
    )
}

impl<'a> Lowering<'a> {
    pub(super) fn expression(&mut self, expression: &'a Expr) -> Result<Value<'a>> {
        self.nested(|this| match peel(expression) {
            Expr::Lit(literal) => this.literal(&literal.lit),
            Expr::Path(path) => this.path(path),
            Expr::Binary(binary) => this.chain(binary),
            Expr::Unary(unary) => this.prefixed(unary),
            Expr::MethodCall(call) => this.method_call(call, None),
            Expr::Index(indexed) => this.indexed(indexed),
            Expr::If(branch) => this.if_else(branch),
            Expr::Block(block) => this.block(&block.block),
            Expr::Const(block) => this.block(&block.block),
            Expr::Array(syn::ExprArray { elems, .. }) | Expr::Tuple(syn::ExprTuple { elems, .. }) => {
                this.each(elems).map(|items| Value::List(items.into()))
            }
            other => this.rarer(other),
        })
    }

    /// The other expressions. They are apart so that the frames of deep recursion stay small.
    fn rarer(&mut self, expression: &'a Expr) -> Result<Value<'a>> {
        match expression {
            Expr::Reference(syn::ExprReference { mutability: Some(token), .. }) => {
                Err(Error::new_spanned(token, MUTABLE_REFERENCE))
            }
            Expr::Reference(reference) => self.expression(&reference.expr),
            Expr::Closure(closure) => {
                Ok(Value::Function(Shared::new(Function::Closure(closure, self.scope.captured()))))
            }
            Expr::Call(call) => {
                let (function, arguments) = (self.function(&call.func)?, self.each(&call.args)?);
                self.at = call.paren_token.span.join();
                self.invoke(&function, arguments)
            }
            Expr::Cast(cast) => {
                let value = self.expression(&cast.expr)?;
                self.at = cast.as_token.span;
                self.cast(&value, &Form::of(&cast.ty)?)
            }
            Expr::Field(field) => {
                let base = self.expression(&field.base)?;
                self.at = field.member.span();
                self.field(&base, &field.member)
            }
            Expr::Repeat(repeat) => {
                let (item, length) = (self.expression(&repeat.expr)?, self.expression(&repeat.len)?);
                self.repeat(&item, &length)
            }
            Expr::Range(range) => {
                let (start, end) = self.ends(range)?;
                self.range(start, end, matches!(range.limits, RangeLimits::Closed(_)))
            }
            Expr::Assign(assignment) => {
                let value = self.expression(&assignment.right)?;
                self.assign(&assignment.left, value).map(|()| Value::Never)
            }
            Expr::Return(exit) => {
                let value = exit.expr.as_ref().map_or(Ok(Value::Never), |value| self.expression(value))?;
                self.at = exit.return_token.span;
                self.return_value(value)
            }
            Expr::ForLoop(each) => {
                let source = self.expression(&each.expr)?;
                self.at = each.for_token.span;
                let elements = self.elements(&source)?;
                let body = |this: &mut Self, element| {
                    this.bind(&each.pat, element).and_then(|()| this.block(&each.body)).map(drop)
                };
                self.for_each(&elements, &body).map(|()| Value::Never)
            }
            _ => Err(refusal(expression)),
        }
    }

    fn each(&mut self, expressions: impl IntoIterator<Item = &'a Expr>) -> Result<Vec<Value<'a>>> {
        expressions.into_iter().map(|expression| self.expression(expression)).collect()
    }

    /// A local variable, or else a constant or static.
    pub(super) fn path(&mut self, path: &syn::ExprPath) -> Result<Value<'a>> {
        self.at = path.path.segments.last().map_or(self.at, |last| last.ident.span());
        if let Some(variable) = self.scope.find(path) {
            return Ok(self.scope.values[variable].clone());
        }
        refuse_single_precision(&path.path)?;
        let name = path.to_token_stream().to_string().replace(' ', "");
        if name.ends_with("f64::NAN") {
            let zero = Value::Real(self.exact(0.0));
            let undefined = self.binary(Operator::Div, &zero, &zero)?;
            return Ok(self.not_a_number.insert(undefined).clone());
        }
        // The residual code has these as values only, so the name would mean something else there.
        let (qualifier, arguments) = (path.qself.iter().map(|of| &of.ty), path.path.segments.iter());
        let arguments = arguments.map(|segment| &segment.arguments);
        let types = quote!(#(#qualifier)* #(#arguments)*);
        let mut values = self.signature.generics.const_params().filter(|of| !self.signature.is_inferred(of));
        if values.any(|generic| mentions(types.clone(), &generic.ident)) {
            return self.refuse("a constant cannot depend on a const generic here; pass it as `#[data]`");
        }
        Ok(Place::root(self.define(quote!(&#path), &[]), name, true))
    }

    /// A chain of binary operators, without recursion to the left: a sum may have thousands of terms.
    fn chain(&mut self, last: &'a syn::ExprBinary) -> Result<Value<'a>> {
        if let Some((operator, true)) = arithmetic(last.op) {
            let (right, left) = (self.expression(&last.right)?, self.expression(&last.left)?);
            self.at = last.op.span();
            let value = self.binary(operator, &left, &right)?;
            return self.assign(&last.left, value).map(|()| Value::Never);
        }
        let links = std::iter::successors(Some(last), |link| match &*link.left {
            Expr::Binary(inner) => Some(inner),
            _ => None,
        });
        let links: Vec<_> = links.collect();
        let first = self.expression(&links[links.len() - 1].left)?;
        links.into_iter().rev().try_fold(first, |left, link| self.link(&left, link))
    }

    fn link(&mut self, a: &Value<'a>, link: &'a syn::ExprBinary) -> Result<Value<'a>> {
        let right = |this: &mut Self| this.expression(&link.right);
        self.at = link.op.span();
        let b = &match link.op {
            BinOp::And(_) => return self.branch(a, &right, &|_| Ok(Value::Bool(false))),
            BinOp::Or(_) => return self.branch(a, &|_| Ok(Value::Bool(true)), &right),
            _ => right(self)?,
        };
        self.at = link.op.span();
        let value = match (link.op, arithmetic(link.op)) {
            (_, Some((operator, _))) => self.binary(operator, a, b),
            (BinOp::Lt(_) | BinOp::Ge(_), _) => self.binary(Operator::Less, a, b),
            (BinOp::Gt(_) | BinOp::Le(_), _) => self.binary(Operator::Less, b, a),
            (BinOp::Eq(_) | BinOp::Ne(_), _) => self.binary(Operator::Equal, a, b),
            _ => self.refuse("this operator is not supported in an objective"),
        }?;
        if matches!(link.op, BinOp::Ge(_) | BinOp::Le(_) | BinOp::Ne(_)) { self.negation(&value) } else { Ok(value) }
    }

    fn prefixed(&mut self, unary: &'a syn::ExprUnary) -> Result<Value<'a>> {
        let value = self.expression(&unary.expr)?;
        self.at = unary.op.span();
        match unary.op {
            UnOp::Neg(_) => self.unary(Unary::Neg, &value),
            UnOp::Not(_) => self.negation(&value),
            _ => Ok(value),
        }
    }

    fn ends(&mut self, range: &'a syn::ExprRange) -> Result<(Value<'a>, Option<Value<'a>>)> {
        let start = range.start.as_ref().map_or(Ok(Value::index(0)), |start| self.subscript(start))?;
        let end = range.end.as_ref().map(|end| self.subscript(end)).transpose()?;
        self.at = range.limits.span();
        Ok((start, end))
    }

    /// An index, or an end of a range. It must change no variable: lowering reads an array before its index, unlike
    /// Rust, and evaluates the indices of an assignment more than once.
    pub(super) fn subscript(&mut self, index: &'a Expr) -> Result<Value<'a>> {
        let before = (!matches!(peel(index), Expr::Lit(_) | Expr::Path(_))).then(|| self.scope.values.clone());
        let value = self.expression(index)?;
        if before.is_some_and(|before| before != self.scope.values) {
            let message = "an index or a range cannot assign or return; compute it first, with `let`";
            return Err(Error::new_spanned(index, message));
        }
        Ok(value)
    }

    fn indexed(&mut self, indexed: &'a syn::ExprIndex) -> Result<Value<'a>> {
        let (list, name) = (self.expression(&indexed.expr)?, name(&indexed.expr));
        if let Expr::Range(range) = peel(&indexed.index) {
            let (start, end) = self.ends(range)?;
            let end = match (end, range.limits) {
                (None, _) => self.length(&list)?,
                (Some(end), RangeLimits::HalfOpen(_)) => end,
                (Some(last), RangeLimits::Closed(_)) => self.binary(Operator::Add, &last, &Value::index(1))?,
            };
            return self.slice(&list, &start, &end, &name);
        }
        let index = self.subscript(&indexed.index)?;
        self.at = indexed.bracket_token.span.join();
        if matches!(peel(&indexed.index), Expr::Lit(_)) {
            self.check_index(&list, &index, &name)?;
        }
        self.element(&list, &index, &name)
    }

    fn if_else(&mut self, branch: &'a syn::ExprIf) -> Result<Value<'a>> {
        let condition = self.expression(&branch.cond)?;
        self.at = branch.if_token.span;
        let otherwise =
            |this: &mut Self| branch.else_branch.as_ref().map_or(Ok(Value::Never), |(_, arm)| this.expression(arm));
        self.branch(&condition, &|this| this.block(&branch.then_branch), &otherwise)
    }
}
