"""The demo: a made-up catalog and earthquake sequence, or a folder of telegrams, replayed."""
