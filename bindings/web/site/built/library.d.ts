// page.mk writes this module.
declare const base64: string;
export default base64;
