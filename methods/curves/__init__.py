"""Resistance against temperature: ITS-90, polynomials and the Callendar equation."""
