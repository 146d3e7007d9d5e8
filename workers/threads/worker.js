// @ts-self-types="./serve.ts"
// This file is JavaScript so that its name, which spawn.ts gives in a URL, survives every build.
import "./serve.ts";
