/** What a `<style>` element must carry for the page's content security policy to let it apply. */
export const styleNonce: string = document.querySelector("script")?.nonce ?? "";
