//! Printing a random tree and parsing the text gives the tree again.

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestCaseResult, TestRunner};

use crate::definition::{Direction, JoinKind, NullsOrder, SetOp, Strictness};
use crate::path::NodeId;
use crate::syntax::*;

fn name() -> impl Strategy<Value = Name> + Clone {
    let awkward = [
        "a", "b2", "select", "NULL", "date", "rows", "x y", "a.b", "`", "\\", "é\n", "1", "inf",
        "replace", "filter",
    ];
    select(awkward.to_vec()).prop_map(Name::from)
}

fn expr_of(kind: impl Strategy<Value = ExprKind> + 'static) -> BoxedStrategy<Expr> {
    kind.prop_map(|kind| kind.at(Place::default())).boxed()
}

fn leaf() -> BoxedStrategy<Expr> {
    let data_type =
        select(vec!["UInt8", "Array(Nullable(String))", "Enum8('}' = 1)", "DateTime64(3, 'UTC')"]);
    expr_of(prop_oneof![
        Just(ExprKind::Null),
        any::<bool>().prop_map(ExprKind::Bool),
        select(vec!["0", "-1", "1.5", ".5", "1e-3", "0xFF", "inf", "-nan"])
            .prop_map(ExprKind::number),
        vec(select(b"a'\\`\n\0\xffN%".to_vec()), 0..4).prop_map(ExprKind::String),
        vec(name(), 1..3).prop_map(ExprKind::name),
        data_type.prop_map(|text| ExprKind::Placeholder(Box::new(Placeholder {
            name: "p".into(),
            data_type: text.parse().ok(),
            id: None
        }))),
    ])
}

fn binary_op() -> impl Strategy<Value = BinaryOp> {
    use BinaryOp::*;
    (any::<bool>(), any::<bool>()).prop_flat_map(|(negated, other)| {
        let flagged = [
            Distinct { negated },
            Like { negated, ignore_case: other },
            In { negated, global: other },
        ];
        select(
            [
                [Add, Subtract, Multiply],
                [Divide, Modulo, Concat],
                [Eq, NotEq, Less],
                [LessOrEq, Greater, GreaterOrEq],
                flagged,
            ]
            .concat(),
        )
    })
}

fn order(expr: BoxedStrategy<Expr>) -> impl Strategy<Value = Order> {
    let fill = [option::of(leaf()), option::of(leaf()), option::of(leaf())].prop_map(Box::new);
    let direction = select(vec![Direction::Asc, Direction::Desc]);
    (
        expr,
        direction,
        select(vec![NullsOrder::First, NullsOrder::Last]),
        option::of(name()),
        option::of(fill),
    )
        .prop_map(|(expr, direction, nulls, collate, fill)| Order {
            expr,
            direction,
            nulls,
            collate,
            fill,
        })
}

fn call(expr: BoxedStrategy<Expr>) -> impl Strategy<Value = ExprKind> {
    let bound = || {
        prop_oneof![
            Just(Bound::CurrentRow),
            option::of(leaf()).prop_map(Bound::Preceding),
            option::of(leaf()).prop_map(Bound::Following)
        ]
    };
    let frame = (any::<bool>(), [bound(), bound()])
        .prop_map(|(by_range, bounds)| Frame { by_range, bounds });
    let window = (
        option::of(name()),
        vec(expr.clone(), 0..2),
        vec(order(expr.clone()), 0..2),
        option::of(frame),
    )
        .prop_map(|(base, partition_by, order_by, frame)| Window {
            base,
            partition_by,
            order_by,
            frame,
        });
    let modifiers =
        (option::of(vec(leaf(), 0..2)), any::<bool>(), any::<Option<bool>>(), option::of(window))
            .prop_map(|(params, distinct, respect_nulls, window)| Modifiers {
                params,
                distinct,
                respect_nulls,
                window,
            });
    (select(vec!["f", "left", "any", "array"]), vec(expr, 0..3), option::of(modifiers)).prop_map(
        |(name, args, modifiers)| {
            let modifiers =
                modifiers.filter(|modifiers| *modifiers != Modifiers::default()).map(Box::new);
            ExprKind::Call(Call { name: name.into(), args, modifiers, is_aggregate: false })
        },
    )
}

fn expr() -> BoxedStrategy<Expr> {
    let grow = |inner: BoxedStrategy<Expr>| {
        let one = || inner.clone();
        let boxed = || one().prop_map(Box::new);
        let member = prop_oneof![
            (1..3_u32).prop_map(Member::Position),
            name().prop_map(Member::Typed),
            Just(Member::Objects)
        ];
        let case = (option::of(one()), vec([one(), one()], 1..3), option::of(one()));
        expr_of(prop_oneof![
            1 => boxed().prop_map(ExprKind::Not),
            1 => boxed().prop_map(ExprKind::Negate),
            6 => (binary_op(), [one(), one()]).prop_map(|(op, sides)| ExprKind::Binary(op, Box::new(sides))),
            2 => (select(vec![LogicOp::And, LogicOp::Or]), vec(one(), 2..4)).prop_map(|(op, all)| ExprKind::Logic(op, all)),
            1 => (any::<bool>(), [one(), one(), one()]).prop_map(|(negated, all)| ExprKind::Between { negated, operands: Box::new(all) }),
            1 => (any::<bool>(), boxed()).prop_map(|(negated, operand)| ExprKind::IsNull { negated, operand }),
            2 => call(one()),
            1 => (vec(name(), 1..3), boxed()).prop_map(|(params, body)| ExprKind::Lambda { params, body }),
            1 => case.prop_map(|(subject, branches, otherwise)| ExprKind::Case(Box::new(Case { subject, branches, otherwise }))),
            1 => (boxed(), select(Unit::ALL.to_vec())).prop_map(|(count, unit)| ExprKind::Interval(count, unit)),
            1 => vec(one(), 0..3).prop_map(ExprKind::Array),
            1 => vec(one(), 2..4).prop_map(ExprKind::Tuple),
            1 => [one(), one()].prop_map(|pair| ExprKind::Index(Box::new(pair))),
            1 => (boxed(), vec(member, 1..3)).prop_map(|(base, members)| ExprKind::Member(base, members)),
            1 => (boxed(), name()).prop_map(|(inner, name)| ExprKind::Aliased(inner, name)),
        ])
    };
    leaf().prop_recursive(4, 24, 3, grow).boxed()
}

fn source(relation: BoxedStrategy<Relation>, is_joined: bool) -> impl Strategy<Value = Source> {
    let kind = select(vec![JoinKind::Inner, JoinKind::Left, JoinKind::Right, JoinKind::Full]);
    let strictness = option::of(select(vec![
        Strictness::Any,
        Strictness::Semi,
        Strictness::Anti,
        Strictness::Asof,
    ]));
    let join = (kind, strictness, any::<bool>(), option::of(expr()), vec(name(), 1..3)).prop_map(
        |(kind, strictness, global, on, using)| Join {
            strictness,
            global,
            using: if on.is_some() { Vec::new() } else { using },
            on,
            ..Join::new(kind)
        },
    );
    (relation, option::of(name()), any::<[bool; 2]>(), join).prop_map(
        move |(relation, alias, [is_final, is_sampled], join)| Source {
            alias,
            is_final,
            sample: is_sampled
                .then(|| Box::new(Sample { share: "1/10".into(), offset: Some("0.5".into()) })),
            join: is_joined.then_some(join),
            ..Source::new(relation, Place::default())
        },
    )
}

fn plain_select(
    relation: BoxedStrategy<Relation>,
    condition: BoxedStrategy<Expr>,
) -> impl Strategy<Value = Select> {
    let keys = || vec(leaf(), 1..3);
    let group_by = prop_oneof![
        keys().prop_map(GroupBy::Keys),
        keys().prop_map(GroupBy::Cube),
        vec(vec(leaf(), 0..3), 1..3).prop_map(GroupBy::Sets)
    ];
    let limit = || {
        (option::of(leaf()), option::of(leaf())).prop_map(|(count, offset)| Limit { count, offset })
    };
    let items =
        vec((expr(), option::of(name())).prop_map(|(expr, name)| Item::new(expr, name)), 1..3);
    let sources = (source(relation.clone(), false), vec(source(relation, true), 0..2));
    let conditions =
        [option::of(leaf()), option::of(condition), option::of(leaf()), option::of(leaf())];
    (
        option::of(vec(leaf(), 0..2)),
        items,
        sources,
        conditions,
        option::of(group_by),
        vec(order(expr()), 0..2),
        (limit(), keys()),
        limit(),
    )
        .prop_map(
            |(
                distinct,
                items,
                (from, joins),
                [prewhere, filter, having, qualify],
                group_by,
                order_by,
                limit_by,
                limit,
            )| Select {
                sources: [vec![from], joins].concat(),
                limit_by: Some(limit_by).filter(|(limit, _)| limit.count.is_some()),
                distinct,
                items,
                prewhere,
                filter,
                group_by,
                having,
                qualify,
                order_by,
                limit,
                ..Select::default()
            },
        )
}

fn query() -> impl Strategy<Value = Select> {
    let table = (option::of(name()), name())
        .prop_map(|(database, name)| Relation::Table { database, name })
        .boxed();
    plain_select(table, expr()).prop_recursive(2, 4, 2, |inner| {
        let boxed = || inner.clone().prop_map(Box::new);
        let condition = expr_of(prop_oneof![
            boxed().prop_map(ExprKind::Subquery),
            boxed().prop_map(ExprKind::Exists)
        ]);
        let with = (name(), boxed()).prop_map(|(name, select)| With {
            place: Place::default(),
            name,
            body: WithBody::Query { select, recursive: false },
        });
        let op = select(vec![
            SetOp::UnionAll,
            SetOp::UnionDistinct,
            SetOp::IntersectAll,
            SetOp::ExceptDistinct,
        ]);
        prop_oneof![
            (vec(with, 0..2), plain_select(boxed().prop_map(Relation::Query).boxed(), condition))
                .prop_map(|(with, select)| Select { with, ..select }),
            (op, vec(inner.clone(), 2..4))
                .prop_map(|combine| Select { combine: Some(combine), ..Select::default() }),
        ]
    })
}

fn check<S: Strategy>(cases: u32, strategy: fn() -> S, test: impl Fn(S::Value) -> TestCaseResult) {
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    // Unoptimised, proptest needs more stack to build these trees than a test's thread has.
    if let Err(failure) = stacker::grow(64 << 20, || TestRunner::new(config).run(&strategy(), test))
    {
        panic!("{failure}");
    }
}

#[test]
fn a_printed_expression_parses_to_itself() {
    check(2000, expr, |expr| {
        let text = print_expr(&expr);
        prop_assert!(parse_expr(&text, NodeId::default()) == Ok(expr), "{}", text);
        Ok(())
    });
}

#[test]
fn a_printed_query_parses_to_itself() {
    check(150, query, |select| {
        let sql = print_select(&select).sql;
        prop_assert!(parse_statement(&sql).map(|(select, _)| select) == Ok(select), "{}", sql);
        Ok(())
    });
}
