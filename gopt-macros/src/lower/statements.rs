//! Blocks, `let` and `return`.
//!
//! `return` sets two hidden variables, and the rest of each block runs as the other arm of a branch on the first.

use super::Lowering;
use super::patterns::Scope;
use super::value::Value;
use crate::parse::peel;
use syn::{Error, Expr, Pat, Result, Stmt};

impl<'a> Lowering<'a> {
    /// The result of the function. Its items are left to the emitter, which copies them.
    pub(super) fn function_body(&mut self, body: &'a syn::Block) -> Result<Value<'a>> {
        self.statements(&body.stmts, true)?;
        Ok(self.scope.values[Scope::RESULT].clone())
    }

    /// The result of the body of a closure.
    pub(super) fn closure_body(&mut self, body: &'a Expr) -> Result<Value<'a>> {
        if let Expr::Block(block) = peel(body) {
            refuse_items(&block.block)?;
            return self.function_body(&block.block);
        }
        let value = self.expression(body)?;
        self.return_value(value)?;
        Ok(self.scope.values[Scope::RESULT].clone())
    }

    pub(super) fn block(&mut self, block: &'a syn::Block) -> Result<Value<'a>> {
        refuse_items(block)?;
        let length = self.scope.values.len();
        let value = self.statements(&block.stmts, false);
        self.scope.truncate(length);
        value
    }

    /// The value of the statements. If they are a whole body, it is returned instead.
    fn statements(&mut self, statements: &'a [Stmt], is_body: bool) -> Result<Value<'a>> {
        let mut value = Value::Never;
        for (index, statement) in statements.iter().enumerate() {
            if self.scope.values[Scope::RETURNED] != Value::Bool(false) {
                let rest = &statements[index..];
                return self.nested(|this| this.unless_returned(&|this| this.statements(rest, is_body)));
            }
            value = self.statement(statement)?.unwrap_or(value);
        }
        if is_body { self.return_value(value) } else { Ok(value) }
    }

    /// The value of a statement that is an expression without a semicolon.
    fn statement(&mut self, statement: &'a Stmt) -> Result<Option<Value<'a>>> {
        match statement {
            Stmt::Local(local) => {
                if let Some((token, _)) = local.init.as_ref().and_then(|init| init.diverge.as_ref()) {
                    return Err(Error::new_spanned(token, "`let .. else` is not supported; use `if` and indices"));
                }
                let value = match (&local.pat, local.init.as_ref().map(|init| &*init.expr)) {
                    (Pat::Type(typed), Some(Expr::MethodCall(call))) => self.method_call(call, Some(&typed.ty))?,
                    (_, Some(init)) => self.expression(init)?,
                    (_, None) => Value::Never,
                };
                self.at = local.let_token.span;
                let value = self.marked(local, value)?;
                self.bind(&local.pat, value).map(|()| None)
            }
            Stmt::Expr(expression, semicolon) => Ok(Some(self.expression(expression)?).filter(|_| semicolon.is_none())),
            Stmt::Item(_) => Ok(None),
            Stmt::Macro(call) => Err(super::expressions::refuse_macro(&call.mac)),
        }
    }

    pub(super) fn return_value(&mut self, value: Value<'a>) -> Result<Value<'a>> {
        self.unless_returned(&|this| {
            this.scope.values[Scope::RETURNED] = Value::Bool(true);
            this.scope.values[Scope::RESULT] = value.clone();
            Ok(Value::Never)
        })
    }

    /// Runs `work` where the function has not returned yet.
    pub(super) fn unless_returned(&mut self, work: super::branches::Arm<'_, 'a>) -> Result<Value<'a>> {
        let returned = self.scope.values[Scope::RETURNED].clone();
        let skip = |this: &mut Self| {
            this.scope.values[Scope::RETURNED] = Value::Bool(true);
            Ok(Value::Never)
        };
        self.branch(&returned, &skip, &|this| {
            this.scope.values[Scope::RETURNED] = Value::Bool(false);
            this.scope.values[Scope::RESULT] = Value::Never;
            work(this)
        })
    }
}

/// The residual code does not keep the blocks of the source, so names could resolve differently there.
fn refuse_items(block: &syn::Block) -> Result<()> {
    match block.stmts.iter().find(|statement| matches!(statement, Stmt::Item(_))) {
        Some(item) => Err(Error::new_spanned(item, "move this item to the top of the function's body, or out of it")),
        None => Ok(()),
    }
}
