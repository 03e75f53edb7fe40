//! Touch and pointer routing by Android's rules.
