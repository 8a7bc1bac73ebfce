import { expect, test } from "vitest";
import { conceal } from "../../src/interfaces/console/state/conceal.js";

test.each([
  ["CREATE USER bo WITH PASSWORD 'sesame'; RETURN 'kept'", "CREATE USER bo WITH PASSWORD …; RETURN 'kept'"],
  ["ALTER USER bo SET PASSWORD 'se;s\\'ame", "ALTER USER bo SET PASSWORD …"],
  ["CREATE USER bo PASSWORD sesame", "CREATE USER bo PASSWORD …"],
  ['create().user("bo",\n "sesame")', "create().user(…,\n …)"],
  ['alter().user("bo").set({"password": "sesame"})', "alter().user(…).set({…: …})"],
  ["INSERT (:Login {name: 'bo', 'password': 'sesame'})", "INSERT (:Login {name: 'bo', 'password': …})"],
  [
    "SESSION SET VALUE $p = 'sesame'; CREATE USER bo PASSWORD $p",
    "SESSION SET VALUE $p = …; CREATE USER bo PASSWORD $p",
  ],
  ["// CREATE USER bo PASSWORD 'sesame';\nRETURN 'kept'", "// CREATE USER …\nRETURN 'kept'"],
  ["// CREATE USER bo\n// PASSWORD\n// 'sesame';\nRETURN 1", "// CREATE USER bo\n// PASSWORD\n// …\nRETURN 1"],
  [
    `mutation { execute(text: "CREATE USER bo PASSWORD 'sesame'") { graph } }`,
    "mutation { execute(text: …) { graph } }",
  ],
  [
    `# it's mine\nmutation { login(username: "bo", password: "ses'ame") }`,
    `# it's mine\nmutation { login(username: "bo", password: …) }`,
  ],
])("%j is stored without its password", (text, stored) => {
  expect(conceal({ text, params: "" }).text).toBe(stored);
});

test.each([
  "MATCH (u) WHERE u.password IS NULL RETURN u",
  "// who forgot a password\nMATCH (u {name: 'bo'}) RETURN u",
  "MATCH (t {title: 'password reset'}) RETURN t.title, 'more'",
])("%j is stored whole", (text) => {
  expect(conceal({ text, params: "" }).text).toBe(text);
});

test("the strings among the parameters go with the password", () => {
  const params = '{"p": "ses\\"ame", "n": 1}';
  expect(conceal({ text: "CREATE USER bo PASSWORD $p", params }).params).toBe('{"p": …, "n": 1}');
  expect(conceal({ text: "RETURN $p", params }).params).toBe(params);
});
