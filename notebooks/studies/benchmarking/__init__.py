"""What the computational studies of chapter 7 share: sizes, measures, summaries, judgements and charts."""
