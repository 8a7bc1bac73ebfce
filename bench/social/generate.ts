/** Writes the social network. 3,000 people give about 380,000 nodes and 2.1 million edges. */
import { Draws } from "./draws.js";
import { NetworkFiles } from "./files.js";

const SEED = 1;
const [COUNTRIES, CITIES, COMPANIES, TAG_CLASSES, TAGS] = [60, 900, 1200, 70, 8000];
const FRIEND_REQUESTS_A_PERSON = 16;
const FORUMS_A_PERSON = 6;
const [START, END] = [Date.UTC(2010, 0, 1), Date.UTC(2013, 0, 1)];
const [LIKE_WITHIN_MS, REPLY_WITHIN_MS] = [6e8, 9e7];
const WORDS = "about river music game photo city team story film night road book coast train winter market".split(" ");

interface Person {
  readonly id: string;
  readonly country: number;
  readonly interests: readonly number[];
  readonly friends: Set<Person>;
}

interface Message {
  readonly id: string;
  readonly time: number;
}

interface MessageDraft {
  readonly kind: "post" | "comment";
  readonly author: Person;
  readonly time: number;
  readonly tags: readonly number[];
  readonly audience: readonly Person[];
}

export function generateNetwork(directory: string, people: number): void {
  const files = new NetworkFiles(directory);
  const network = new Network(files, new Draws(SEED));
  network.addPlaces();
  network.addTags();
  for (let person = 0; person < people; person++) network.addPerson();
  network.addFriendships();
  for (let forum = 0; forum < people * FORUMS_A_PERSON; forum++) network.addForum(forum);
  files.close();
}

function stamp(time: number): string {
  return new Date(time).toISOString().slice(0, "2010-01-01T00:00:00".length);
}

class Network {
  readonly #countryOfCity: number[] = [];
  readonly #people: Person[] = [];
  #messages = 0;

  constructor(
    private readonly files: NetworkFiles,
    private readonly draws: Draws,
  ) {}

  addPlaces(): void {
    const { files, draws } = this;
    for (let country = 0; country < COUNTRIES; country++) files.add("Country", `n${country}`, `Country ${country}`);
    for (let city = 0; city < CITIES; city++) {
      const country = city < COUNTRIES ? city : draws.skewed(COUNTRIES, 2);
      this.#countryOfCity.push(country);
      files.add("City", `c${city}`, `City ${city}`);
      files.add("partOf", `c${city}`, `n${country}`);
    }
    for (let company = 0; company < COMPANIES; company++) {
      files.add("Company", `o${company}`, `Company ${company}`);
      files.add("basedIn", `o${company}`, `n${draws.skewed(COUNTRIES, 2)}`);
    }
  }

  addTags(): void {
    const { files, draws } = this;
    for (let tagClass = 0; tagClass < TAG_CLASSES; tagClass++) {
      files.add("TagClass", `k${tagClass}`, `Class ${tagClass}`);
      if (tagClass > 0) files.add("subclassOf", `k${tagClass}`, `k${(tagClass - 1) >> 2}`);
    }
    for (let tag = 0; tag < TAGS; tag++) {
      files.add("Tag", `t${tag}`, `Tag ${tag}`);
      files.add("hasType", `t${tag}`, `k${draws.skewed(TAG_CLASSES, 2)}`);
    }
  }

  addPerson(): void {
    const { files, draws } = this;
    const id = `p${this.#people.length}`;
    const city = draws.below(CITIES);
    const birthday = stamp(Date.UTC(1970, 0, 1 + draws.below(9000))).slice(0, "1970-01-01".length);
    const names = [`First${draws.skewed(300, 2)}`, `Last${draws.skewed(900, 2)}`];
    const gender = draws.pick(["female", "male"]);
    files.add("Person", id, ...names, gender, birthday, draws.pick(["Firefox", "Chrome", "Safari"]));
    files.add("livesIn", id, `c${city}`);
    for (const company of draws.several(draws.below(5), () => draws.below(COMPANIES)))
      files.add("workAt", id, `o${company}`, 2000 + draws.below(13));
    const interests = draws.several(5 + draws.below(40), () => draws.skewed(TAGS));
    for (const tag of interests) files.add("hasInterest", id, `t${tag}`);
    this.#people.push({ id, country: this.#countryOfCity[city] as number, interests, friends: new Set() });
  }

  /** Degrees are skewed, and friends are often compatriots or friends of friends, which makes triangles. */
  addFriendships(): void {
    const { files, draws } = this;
    const residents = Array.from({ length: COUNTRIES }, (_, country) =>
      this.#people.filter((person) => person.country === country),
    );
    const friendOf = (person: Person): Person => draws.pick(person.friends.size > 0 ? [...person.friends] : [person]);
    const choiceOf = (person: Person): Person => {
      const way = draws.fraction();
      if (way < 0.35) return draws.pick(residents[person.country] as Person[]);
      return way < 0.6 ? friendOf(friendOf(person)) : this.#somebody(1.8);
    };
    for (let request = 0; request < this.#people.length * FRIEND_REQUESTS_A_PERSON; request++) {
      const person = this.#somebody(1.8);
      const friend = choiceOf(person);
      if (person === friend || person.friends.has(friend)) continue;
      person.friends.add(friend);
      friend.friends.add(person);
      files.add("knows", person.id, friend.id, stamp(this.#after(START)));
    }
  }

  addForum(number: number): void {
    const { files, draws } = this;
    const id = `f${number}`;
    const moderator = this.#somebody(1.4);
    const created = this.#after(START);
    files.add("Forum", id, `Forum ${number}`, stamp(created));
    files.add("hasModerator", id, moderator.id);
    const circle = [moderator, ...moderator.friends];
    const members = draws.several(2 + draws.skewed(70), () =>
      draws.fraction() < 0.7 ? draws.pick(circle) : this.#somebody(1.4),
    );
    for (const member of members) files.add("hasMember", id, member.id, stamp(this.#after(created)));
    for (let posts = draws.skewed(30); posts > 0; posts--) this.#addThread(id, created, members);
  }

  #addThread(forum: string, created: number, audience: readonly Person[]): void {
    const { files, draws } = this;
    const poster = draws.pick(audience);
    const topics = draws.several(draws.below(4), () => draws.pick(poster.interests));
    const post = this.#addMessage({ kind: "post", author: poster, time: this.#after(created), tags: topics, audience });
    files.add("containerOf", forum, post.id);
    const thread = [post];
    for (let replies = draws.skewed(14, 6); replies > 0; replies--) {
      const parent = thread[draws.skewed(thread.length, 2)] as Message;
      const author = draws.pick(audience);
      const tags = draws.several(draws.skewed(5, 2), () =>
        draws.pick(draws.fraction() < 0.4 && topics.length > 0 ? topics : author.interests),
      );
      const time = this.#after(parent.time, REPLY_WITHIN_MS);
      const reply = this.#addMessage({ kind: "comment", author, time, tags, audience });
      thread.push(reply);
      files.add("replyOf", reply.id, parent.id);
    }
  }

  #addMessage({ kind, author, time, tags, audience }: MessageDraft): Message {
    const { files, draws } = this;
    const id = `m${this.#messages++}`;
    const content = Array.from({ length: 1 + draws.skewed(30, 2) }, () => draws.pick(WORDS)).join(" ");
    const language = kind === "post" ? draws.pick(["en", "en", "de", "zh", "es"]) : "";
    files.add("Message", id, kind, stamp(time), content, content.length, language);
    files.add("hasCreator", id, author.id);
    files.add("sentFrom", id, `n${draws.fraction() < 0.85 ? author.country : draws.skewed(COUNTRIES, 2)}`);
    for (const tag of tags) files.add("hasTag", id, `t${tag}`);
    for (const fan of draws.several(draws.skewed(14, 12), () => draws.pick(audience)))
      files.add("likes", fan.id, id, stamp(this.#after(time, LIKE_WITHIN_MS)));
    return { id, time };
  }

  #somebody(skew: number): Person {
    return this.#people[this.draws.skewed(this.#people.length, skew)] as Person;
  }

  /** A whole number of seconds later. */
  #after(time: number, span = END - time): number {
    return time + this.draws.below(span / 1000) * 1000;
  }
}
