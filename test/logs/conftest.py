import pytest


@pytest.fixture
def figures(monkeypatch):
    """Each figure that gets saved, for a look at what it draws."""
    figure_class = pytest.importorskip("matplotlib.figure").Figure
    saved, save = [], figure_class.savefig

    def keep_and_save(figure, *arguments, **options):
        saved.append(figure)
        save(figure, *arguments, **options)

    monkeypatch.setattr(figure_class, "savefig", keep_and_save)
    return saved
