//! A Tenon project folder and every operation on it.
