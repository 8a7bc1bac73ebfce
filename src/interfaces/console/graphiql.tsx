import "graphiql/style.css";
import "./styles/graphiql.css";
import { Explorer } from "./graphiql/explorer.js";
import { mount } from "./shell/mount.js";

mount(<Explorer />);
