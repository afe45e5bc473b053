// The grammar of expressions, from the loosest operator to the tightest. It builds the nodes of tree.ts, and the build
// compiles it. No rule parses a nested expression twice, so the time is linear, and a run of operators makes one node
// with a list, so only real nesting makes the tree deep.

{
  let depth = 0;
  const at = offset;
  const chain = (first, links) => (links.length === 0 ? first : { kind: 'chain', at: at(), first, links });
  const logic = (kind, first, rest) => (rest.length === 0 ? first : { kind, at: at(), operands: [first, ...rest] });
  const negateIf = (isNegated, node) => (isNegated ? { kind: 'not', at: node.at, operand: node } : node);
}

Start = _ @Or

Or = first:And rest:(OR @And)* { return logic('or', first, rest); }

And = first:Not rest:(AND @Not)* { return logic('and', first, rest); }

Not
  = NOT Enter operand:Not? Leave &{ return operand; } { return { kind: 'not', at: at(), operand }; }
  / Is

Is = operand:Comparison test:(IS @NOT? @(Null / Boolean))? {
  return test ? negateIf(test[0], { kind: 'is', at: at(), operand, value: test[1].value }) : operand;
}

Comparison = first:Membership link:(operator:ComparisonSign operand:Membership { return { operator, operand }; })? {
  return chain(first, link ? [link] : []);
}

Membership = operand:Concatenation test:(NOT? (In / Between / Like))? {
  return test ? negateIf(test[0], { ...test[1], at: at(), operand }) : operand;
}

In = IN Open list:Nested|1.., Comma| Close { return { kind: 'in', list }; }

Between = BETWEEN low:Concatenation NeededAnd high:Concatenation { return { kind: 'between', low, high }; }

Like = word:LIKE pattern:Concatenation escape:(ESCAPE @Text)? {
  return { kind: 'like', ignoresCase: word.toLowerCase() === 'ilike', pattern, escape: escape ?? undefined };
}

Concatenation = first:Sum links:(operator:Bars operand:Sum { return { operator, operand }; })* { return chain(first, links); }

Sum = first:Product links:(operator:SumSign operand:Product { return { operator, operand }; })* { return chain(first, links); }

Product = first:Signed links:(operator:ProductSign operand:Signed { return { operator, operand }; })* {
  return chain(first, links);
}

Signed
  = sign:Sign Enter operand:Signed? Leave &{ return operand; } { return { kind: 'signed', at: at(), sign, operand }; }
  / Primary

Primary = Number / Text / OpenValue @Nested Close / Case / Null / Boolean / TimeLiteral / Call / Column

Nested = Enter node:Or? Leave &{ return node; } { return node; }

Enter = &{ return ++depth <= options.maxDepth || options.refuse(at(), `it nests more than ${options.maxDepth} deep`); }

Leave = &{ return depth-- > 0; }

Case = CASE operand:(!WHEN @Nested)? branches:Branch+ otherwise:(ELSE @Nested)? END {
  return { kind: 'case', at: at(), operand: operand ?? undefined, branches, otherwise: otherwise ?? undefined };
}

Branch = WHEN test:Nested THEN result:Nested { return { test, result }; }

Call = name:FunctionName operands:Nested|.., Comma| Close {
  return options.noteCall({ kind: 'call', at: at(), name, operands });
}

FunctionName "a value" = name:BareName _ "(" _ { return options.noteFunction(name.toLowerCase(), at()); }

TimeLiteral "a value" = type:("date"i / "timestamp"i) _ text:Text {
  return { kind: type.toLowerCase(), at: at(), operand: text };
}

// A column named `end` is common, and cannot be mistaken where a value is due.
Column "a value" = first:(QuotedName / BareName) rest:("." @(QuotedName / $NamePart+))* _ {
  return options.noteColumn({ kind: 'column', at: at(), name: [first, ...rest].join('.'), isQuoted: input[at()] === '"' });
}

BareName = !Keyword @$(![0-9] NamePart+)

QuotedName
  = '"' name:$([^"] / '""')* '"' { return name.replaceAll('""', '"'); }
  / '"' { options.refuse(at(), 'this name has no closing quote'); }

// Beyond ASCII, all but spaces and typeset quotes.
NamePart = [A-Za-z0-9_$@\u00a1-\u1fff\u2030-\u2fff\u3001-\uffff]

Keyword = ("and"i / "or"i / "not"i / "in"i / "is"i / "between"i / "like"i / "ilike"i / "case"i / "when"i / "then"i / "else"i) !NamePart

Number "a value" = digits:$((Digits ("." Digits?)? / "." Digits) ([eE] [+-]? [0-9]+)?) !NamePart _ {
  return { kind: 'number', at: at(), text: digits.replaceAll('_', '') };
}

Digits = [0-9]+ ("_" [0-9]+)*

Text "a value"
  = "'" value:$([^'] / "''")* "'" _ { return { kind: 'text', at: at(), value: value.replaceAll("''", "'") }; }
  / "'" { options.refuse(at(), 'this text has no closing quote'); }

Null "a value" = "null"i WordEnd !"." { return { kind: 'truth', at: at(), value: null }; }

Boolean "a value" = word:("true"i / "false"i) WordEnd !"." {
  return { kind: 'truth', at: at(), value: word.toLowerCase() === 'true' };
}

// A token's name is what an error says was expected.
ComparisonSign "an operator" = @("<=" / ">=" / "<>" / "!=" / "==" / [<>=]) _
SumSign "an operator" = @[+-] _
ProductSign "an operator" = @[*/%] _
Bars "an operator" = @"||" _
Sign "a value" = @[+-] _
OpenValue "a value" = "(" _
Open '"("' = "(" _
Close '")"' = ")" _
Comma "a comma" = "," _
OR "an operator" = "or"i WordEnd
AND "an operator" = "and"i WordEnd
NeededAnd '"and"' = AND
NOT '"not"' = "not"i WordEnd
IS "an operator" = "is"i WordEnd
IN "an operator" = "in"i WordEnd
BETWEEN "an operator" = "between"i WordEnd
LIKE "an operator" = @("like"i / "ilike"i) WordEnd
ESCAPE "an operator" = "escape"i WordEnd
CASE "a value" = "case"i WordEnd
WHEN '"when"' = "when"i WordEnd
THEN '"then"' = "then"i WordEnd
ELSE '"else"' = "else"i WordEnd
END '"end"' = "end"i WordEnd

WordEnd = !NamePart _

_ "space" = ([ \t\r\n\f\u00a0] / "--" [^\r\n]* / "/*" (!"*/" .)* "*/" / "/*" { options.refuse(at(), 'this comment has no end'); })*
