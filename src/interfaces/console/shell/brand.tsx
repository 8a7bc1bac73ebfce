import type { ReactNode } from "react";
import { gatewayUrl } from "../api/transport.js";

export function Brand(): ReactNode {
  return (
    <span className="brand">
      <img src={gatewayUrl("assets/icon.svg").href} alt="" />
      <span>Hopgate</span>
    </span>
  );
}
