declare module "*.css";

declare module "*.g4" {
  const text: string;
  export default text;
}
