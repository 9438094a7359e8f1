"""Reading a chart as its reader would."""

from matplotlib.text import Text


def words_of(figure):
    return " ".join(text.get_text() for text in figure.findobj(Text))
