import "./styles/console.css";
import { mount } from "./shell/mount.js";
import { Workspace } from "./shell/workspace.js";

mount(<Workspace />);
