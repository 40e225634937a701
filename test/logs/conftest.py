import pytest

from test.support.command import log


@pytest.fixture
def read(tmp_path):
    """Run the command on a file whose name says nothing of its format."""

    def read(content, *flags):
        path = tmp_path / "recording"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return log(path, "--degrees", *flags)

    return read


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
