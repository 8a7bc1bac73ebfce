import { parsePropertyText } from "../../src/model/values/coerce.js";
import { parseType, toPropertyType } from "../../src/model/values/type-name.js";

/** What the stored fixtures hold: a property of each type, named after it. Entries are never changed. */
const TEXTS = {
  int32: "-7",
  uint32: "4294967295",
  int64: "-9223372036854775808",
  uint64: "18446744073709551615",
  float: "0.1",
  double: "NaN",
  "decimal(12,3)": "-1.500",
  string: "Quiet harbour",
  text: "渡し船\t\\",
  bool: "true",
  date: "1969-07-20",
  "local time": "23:59:59.999999999",
  "zoned time": "06:30:00-09:30",
  "local datetime": "1901-02-03T04:05:06.123456789",
  "zoned datetime": "2031-02-03T04:05:06.000000001+05:45",
  datetime: "2024-02-29T12:00:00.000001",
  timestamp: "2001-09-09T01:46:40Z",
  "duration(year to month)": "P1Y2M",
  "duration(day to second)": "-P3DT4H",
  point: '{"latitude": 1.5, "longitude": -2}',
  point3d: '{"x": 1, "y": 2, "z": 3.5}',
  blob: "AP9c",
  record: '{"a": [1, 1.5, null]}',
  "list<date>": '["2000-01-01", null]',
  "set<int64>": "[9007199254740993]",
};

const STORED_TYPES = Object.fromEntries(Object.keys(TEXTS).map((name) => [name, toPropertyType(parseType(name))]));

export const STORED_VALUES = new Map(
  Object.entries(TEXTS).map(([name, text]) => [name, parsePropertyText(text, STORED_TYPES[name], name)]),
);
