export type Language = "GQL" | "UQL";
