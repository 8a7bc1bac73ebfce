import { describe, expect, it } from "vitest";
import { parseUql } from "../../src/query/language/uql/parse.js";

function errorOf(text: string) {
  try {
    parseUql(text);
  } catch (error) {
    return error;
  }
  throw new Error(`Accepted: ${text}`);
}

function commandsOf(text: string) {
  return parseUql(text).flatMap((statement) => (statement.kind === "commands" ? statement.commands : []));
}

describe("refusals name the cause and point at it", () => {
  // The caret marks the place of the error.
  it.each([
    ["^fnid().nodes() as n return n", "SYNTAX_ERROR", 'Did you mean "find"'],
    ["find().^nods() as n return n", "SYNTAX_ERROR", 'Did you mean "nodes"'],
    ["find().nodes() as n ^retrun n", "SYNTAX_ERROR", 'Did you mean "return"'],
    ["^find() as n return n", "SYNTAX_ERROR", "needs .nodes() or .edges()"],
    ["find().nodes().^edges() as n return n", "SYNTAX_ERROR", "cannot be used together"],
    ["find().nodes({@stop} as ^n) return n", "SYNTAX_ERROR", "cannot be declared inside nodes()"],
    ['find().nodes({^name: "Quay"}) as n return n', "SYNTAX_ERROR", "not a record"],
    ["find().nodes({zone >^}) as n return n", "SYNTAX_ERROR", "an expression"],
    ["find().nodes() as stop return ^stpo", "UNKNOWN_NAME", 'Did you mean "stop"'],
    ["find().nodes() as n find().nodes() as ^n return n", "INVALID_STATEMENT", "already declared"],
    ["find().nodes() as ^`~n` return 1", "INVALID_STATEMENT", "may not start"],
    ["find().nodes() as n with distinct n.zone as z return ^n", "UNKNOWN_NAME", '"n"'],
    ["find().nodes() as n where ^@stop return n", "INVALID_STATEMENT", "inside a filter"],
    ["find().nodes({zone ^<> 3}) as n return n", "INVALID_STATEMENT", "use !="],
    ["find().nodes({^prev_n.zone > 1}) as n return n", "INVALID_STATEMENT", "path template"],
    ["find().nodes() as n limit ^-2 return n", "INVALID_VALUE", "not negative"],
    ["find().edges() as e n(^e).e().n() as p return p", "TYPE_ERROR", "holds edges"],
    ["n().^e() as p return p", "SYNTAX_ERROR", ".n() after e()"],
    ["n().e(as ^e)[2].n() return e", "SYNTAX_ERROR", "cannot be declared"],
    ["n().e()[^3:2].n() as p return p", "INVALID_STATEMENT", "empty"],
    ["n().e().^nf().n() as p return p", "SYNTAX_ERROR", "number of steps"],
    ["^ab().src().dest() as p return p", "SYNTAX_ERROR", "needs .depth()"],
    ["khop().src().depth(2).direction(^up) as n return n", "SYNTAX_ERROR", "left or right"],
    ["khop().src().depth(2).^depth(3) as n return n", "SYNTAX_ERROR", "given twice"],
    ["khop().n().e().n(as ^m).e().n() as n return m", "INVALID_STATEMENT", "first and last"],
    ["return 1 ^union return 1, 2", "INVALID_STATEMENT", "as many items"],
    ["return {a: 1, ^a: 2}", "INVALID_STATEMENT", "given twice"],
    ["uncollect [1] as x call { with ^y return 1 as z } return z", "UNKNOWN_NAME", '"y"'],
    ['create().^node_shema("stop")', "SYNTAX_ERROR", 'Did you mean "node_schema"'],
    ['create().node_property(@stop, "zone", ^int33)', "UNKNOWN_NAME", "int32"],
    ['alter().graph("a").set({^nmae: "b"})', "UNKNOWN_NAME", 'Did you mean "name"'],
    ['^create().node_schema("stop") find().nodes() as n return n', "INVALID_STATEMENT", '";"'],
    ["exec{ ^show().schema() } on net", "INVALID_STATEMENT", "projection"],
    ["^explain show().schema()", "UNSUPPORTED", "not a query"],
    ["return 1 ^/* never closed", "SYNTAX_ERROR", "never closed"],
  ])("%s", (marked, code, message) => {
    expect(errorOf(marked.replace("^", ""))).toMatchObject({
      code,
      message: expect.stringContaining(message),
      at: { line: 1, column: marked.indexOf("^") + 1 },
    });
  });
});

describe("commands", () => {
  it("makes one command of each chained method, with the modifiers that follow it", () => {
    const text = 'create().node_property(@*, "pin").encrypt().edge_property(@line, "fare", "decimal(6,2)", "In euros")';
    expect(commandsOf(text)).toMatchObject([
      { element: "node", schema: undefined, properties: [{ type: { kind: "string" }, encryption: "AES128" }] },
      { schema: "line", properties: [{ type: { precision: 6 }, description: "In euros", encryption: undefined }] },
    ]);
  });

  it("forces every graph of a drop", () => {
    expect(commandsOf('drop().graph("a").graph("b").force()')).toMatchObject([{ force: true }, { force: true }]);
  });

  it("reads prefix lengths, also of properties named like keywords", () => {
    expect(commandsOf('create().node_index(@stop(desc(8), order), "both")')).toMatchObject([
      {
        fields: [
          { property: "desc", prefixBytes: 8 },
          { schema: "stop", property: "order" },
        ],
      },
    ]);
  });

  it("names the positional settings of a policy, and skips placeholders", () => {
    expect(commandsOf('create().policy("guards", {}, ["STAT"], {})')).toMatchObject([
      { kind: "createGrantee", settings: { fields: [{ name: "system_privileges" }] } },
    ]);
  });

  it("gives a writeback the projection of exec, and reads a property in its settings as a name", () => {
    expect(commandsOf("exec{ algo(degree).params({weight: @line.fare}).write() } on net")).toMatchObject([
      { kind: "writeAlgorithm", projection: "net", parameters: { fields: [{ value: { value: "@line.fare" } }] } },
    ]);
  });

  it.each(["show().vector()", "license.dump()", "show().shard()"])("marks %s as unsupported", (text) =>
    expect(commandsOf(text)).toMatchObject([{ kind: "unsupported" }]),
  );
});
