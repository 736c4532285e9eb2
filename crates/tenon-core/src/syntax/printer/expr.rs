//! Printing expressions, with the parentheses that precedence needs.

use super::Printer;
use crate::limits::with_stack;
use crate::quote;
use crate::syntax::{
    BinaryOp, Bound, Call, Case, Expr, ExprKind, LogicOp, Member, Precedence, Star, Window,
};

impl Printer {
    pub(super) fn expr(&mut self, expr: &Expr) {
        with_stack(|| self.part(expr.place.node, |printer| printer.kind(&expr.kind)));
    }

    /// Prints an operand, in parentheses unless it binds tighter than `floor`.
    pub(super) fn operand(&mut self, expr: &Expr, floor: Precedence) {
        self.enclosed(expr, precedence(&expr.kind) <= floor);
    }

    fn enclosed(&mut self, expr: &Expr, in_parentheses: bool) {
        self.text_if(in_parentheses, "(");
        self.expr(expr);
        self.text_if(in_parentheses, ")");
    }

    /// Prints what a sign, a dot or a bracket applies to. A literal or a keyword would absorb them.
    fn base(&mut self, expr: &Expr) {
        let is_word = matches!(
            expr.kind,
            ExprKind::Number(_) | ExprKind::Null | ExprKind::Bool(_) | ExprKind::Case(_)
        );
        self.enclosed(expr, is_word || precedence(&expr.kind) < Precedence::Primary);
    }

    fn kind(&mut self, kind: &ExprKind) {
        match kind {
            ExprKind::Invalid | ExprKind::Comparison(_) => self.text("NULL /* invalid */"),
            ExprKind::Null => self.text("NULL"),
            ExprKind::Bool(value) => self.display(value),
            ExprKind::Number(digits) => self.text(digits),
            ExprKind::String(bytes) => self.write(|sql| quote::write_bytes(sql, bytes)),
            ExprKind::Name { parts, .. } => {
                self.separated(parts, ".", |printer, part| printer.name(part))
            }
            ExprKind::Star(star) => self.star(star),
            ExprKind::Placeholder(placeholder) => match &placeholder.data_type {
                Some(data_type) => {
                    self.display(format_args!("{{{}:{data_type}}}", placeholder.name))
                }
                None => self.kind(&ExprKind::Invalid),
            },
            ExprKind::Not(operand) => {
                self.text("NOT ");
                self.operand(operand, Precedence::Negate);
            }
            ExprKind::Negate(operand) => {
                self.text("-");
                self.base(operand);
            }
            ExprKind::Binary(op, sides) => self.binary(*op, sides),
            ExprKind::Logic(op, operands) => {
                let separator = if *op == LogicOp::And { " AND " } else { " OR " };
                self.separated(operands, separator, |printer, operand| {
                    printer.operand(operand, Precedence::And)
                });
            }
            ExprKind::Between { negated, operands } => {
                let joints = ["", if *negated { " NOT BETWEEN " } else { " BETWEEN " }, " AND "];
                for (joint, operand) in joints.iter().zip(operands.iter()) {
                    self.text(joint);
                    self.operand(operand, Precedence::Compare);
                }
            }
            ExprKind::IsNull { negated, operand } => {
                self.operand(operand, Precedence::Compare);
                self.text(if *negated { " IS NOT NULL" } else { " IS NULL" });
            }
            ExprKind::Call(call) => self.call(call),
            ExprKind::Lambda { params, body } => {
                self.text_if(params.len() > 1, "(");
                self.separated(params, ", ", |printer, param| printer.name(param));
                self.text(if params.len() > 1 { ") -> " } else { " -> " });
                self.expr(body);
            }
            ExprKind::Case(case) => self.case(case),
            ExprKind::Interval(count, unit) => {
                self.text("INTERVAL ");
                self.enclosed(
                    count,
                    !matches!(count.kind, ExprKind::Number(_) | ExprKind::Placeholder(_)),
                );
                self.text(" ");
                self.text(&unit.name().to_ascii_uppercase());
            }
            ExprKind::Array(items) => self.list("[", items, "]"),
            ExprKind::Tuple(items) => self.list("(", items, ")"),
            ExprKind::Index(pair) => {
                self.base(&pair[0]);
                self.list("[", &pair[1..], "]");
            }
            ExprKind::Member(base, members) => {
                if matches!(base.kind, ExprKind::Member(..)) {
                    self.enclosed(base, true)
                } else {
                    self.base(base)
                }
                members.iter().for_each(|member| self.member(member));
            }
            ExprKind::Subquery(select) => self.subquery(select),
            ExprKind::Exists(select) => {
                self.text("EXISTS ");
                self.subquery(select);
            }
            ExprKind::Aliased(expr, name) => {
                self.text("(");
                self.expr(expr);
                self.alias(Some(name));
                self.text(")");
            }
            ExprKind::Table(source) => self.relation(&source.relation),
        }
    }

    fn binary(&mut self, op: BinaryOp, [left, right]: &[Expr; 2]) {
        let level = op.precedence().max(Precedence::Compare);
        // Arithmetic reads from the left; a chain of comparisons is clearer with parentheses.
        let continues_chain = level > Precedence::Compare && precedence(&left.kind) == level;
        self.enclosed(left, !continues_chain && precedence(&left.kind) <= level);
        self.text(operator(op));
        let is_set = matches!(
            right.kind,
            ExprKind::Tuple(_)
                | ExprKind::Array(_)
                | ExprKind::Subquery(_)
                | ExprKind::Placeholder(_)
                | ExprKind::Table(_)
        );
        match op {
            BinaryOp::In { .. } => self.enclosed(right, !is_set),
            _ => self.operand(right, level),
        }
    }

    fn star(&mut self, Star { qualifier, except, replace }: &Star) {
        if let Some(qualifier) = qualifier {
            self.name(qualifier);
            self.text(".");
        }
        self.text("*");
        if !except.is_empty() {
            self.text(" EXCEPT (");
            self.separated(except, ", ", |printer, name| printer.name(name));
            self.text(")");
        }
        if !replace.is_empty() {
            self.text(" REPLACE (");
            self.separated(replace, ", ", |printer, (expr, name)| {
                printer.expr(expr);
                printer.alias(Some(name));
            });
            self.text(")");
        }
    }

    fn member(&mut self, member: &Member) {
        let (prefix, name) = match member {
            Member::Position(position) => return self.display(format_args!(".{position}")),
            Member::Objects => return self.text("[]"),
            Member::Name(name) => (".", name),
            Member::Typed(name) => (".:", name),
            Member::Object(name) => (".^", name),
        };
        self.text(prefix);
        self.name(name);
    }

    fn case(&mut self, Case { subject, branches, otherwise }: &Case) {
        self.text("CASE");
        self.optional(" ", subject);
        for [condition, result] in branches {
            self.text(" WHEN ");
            self.expr(condition);
            self.text(" THEN ");
            self.expr(result);
        }
        self.optional(" ELSE ", otherwise);
        self.text(" END");
    }

    pub(super) fn optional(&mut self, prefix: &str, expr: &Option<Expr>) {
        if let Some(expr) = expr {
            self.text(prefix);
            self.expr(expr);
        }
    }

    fn call(&mut self, Call { name, args, modifiers, .. }: &Call) {
        // The parser takes only bare words as function names.
        self.text(name);
        let Some(modifiers) = modifiers else { return self.arguments("(", args) };
        if let Some(params) = &modifiers.params {
            self.list("(", params, ")");
        }
        self.arguments(if modifiers.distinct { "(DISTINCT " } else { "(" }, args);
        if let Some(respect) = modifiers.respect_nulls {
            self.text(if respect { " RESPECT NULLS" } else { " IGNORE NULLS" });
        }
        if let Some(window) = &modifiers.window {
            self.text(" OVER ");
            self.window(window);
        }
    }

    /// A lambda after other arguments is enclosed, or it would take them for its parameters.
    fn arguments(&mut self, open: &str, args: &[Expr]) {
        self.text(open);
        for (index, arg) in args.iter().enumerate() {
            self.text_if(index > 0, ", ");
            self.enclosed(arg, index > 0 && matches!(arg.kind, ExprKind::Lambda { .. }));
        }
        self.text(")");
    }

    pub(super) fn window(&mut self, Window { base, partition_by, order_by, frame }: &Window) {
        self.text("(");
        let start = self.out.sql.len();
        let begin = |printer: &mut Self, words| {
            printer.text_if(printer.out.sql.len() > start, " ");
            printer.text(words);
        };
        if let Some(base) = base {
            // Always quoted, since `rows` and `partition` would start a clause.
            self.write(|sql| quote::write_quoted(sql, base, '`'));
        }
        if !partition_by.is_empty() {
            begin(self, "PARTITION BY ");
            self.list("", partition_by, "");
        }
        if !order_by.is_empty() {
            begin(self, "ORDER BY ");
            self.separated(order_by, ", ", Self::order);
        }
        if let Some(frame) = frame {
            begin(self, if frame.by_range { "RANGE BETWEEN " } else { "ROWS BETWEEN " });
            self.separated(&frame.bounds, " AND ", Self::bound);
        }
        self.text(")");
    }

    fn bound(&mut self, bound: &Bound) {
        let (distance, direction) = match bound {
            Bound::CurrentRow => return self.text("CURRENT ROW"),
            Bound::Preceding(distance) => (distance, " PRECEDING"),
            Bound::Following(distance) => (distance, " FOLLOWING"),
        };
        match distance {
            Some(distance) => self.operand(distance, Precedence::Compare),
            None => self.text("UNBOUNDED"),
        }
        self.text(direction);
    }
}

fn precedence(kind: &ExprKind) -> Precedence {
    match kind {
        ExprKind::Lambda { .. } | ExprKind::Star(_) => Precedence::Lambda,
        ExprKind::Logic(LogicOp::Or, _) => Precedence::Or,
        ExprKind::Logic(LogicOp::And, _) => Precedence::And,
        ExprKind::Not(_) => Precedence::Not,
        ExprKind::IsNull { .. } => Precedence::Is,
        ExprKind::Between { .. } => Precedence::Between,
        ExprKind::Binary(op, _) => op.precedence(),
        ExprKind::Negate(_) | ExprKind::Interval(..) => Precedence::Negate,
        _ => Precedence::Primary,
    }
}

fn operator(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add => " + ",
        BinaryOp::Subtract => " - ",
        BinaryOp::Multiply => " * ",
        BinaryOp::Divide => " / ",
        BinaryOp::Modulo => " % ",
        BinaryOp::Concat => " || ",
        BinaryOp::Eq => " = ",
        BinaryOp::NotEq => " != ",
        BinaryOp::Less => " < ",
        BinaryOp::LessOrEq => " <= ",
        BinaryOp::Greater => " > ",
        BinaryOp::GreaterOrEq => " >= ",
        BinaryOp::Distinct { negated: false } => " IS DISTINCT FROM ",
        BinaryOp::Distinct { negated: true } => " IS NOT DISTINCT FROM ",
        BinaryOp::Like { negated: false, ignore_case: false } => " LIKE ",
        BinaryOp::Like { negated: true, ignore_case: false } => " NOT LIKE ",
        BinaryOp::Like { negated: false, ignore_case: true } => " ILIKE ",
        BinaryOp::Like { negated: true, ignore_case: true } => " NOT ILIKE ",
        BinaryOp::In { negated: false, global: false } => " IN ",
        BinaryOp::In { negated: true, global: false } => " NOT IN ",
        BinaryOp::In { negated: false, global: true } => " GLOBAL IN ",
        BinaryOp::In { negated: true, global: true } => " GLOBAL NOT IN ",
    }
}
