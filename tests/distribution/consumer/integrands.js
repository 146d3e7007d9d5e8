import { besselJ } from "@quadrille/quadrille/special";

export const fringes = (x, k) => k * besselJ(1, k * x);
