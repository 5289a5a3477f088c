"""The package as a user gets it: installed in a clean environment, outside the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest


def run(*command, cwd):
    env = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHONPATH", "GIT_"))}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(checkout, folder):
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=checkout / "clients/python")
    [built] = folder.glob("*.whl")
    with zipfile.ZipFile(built) as archive:
        assert "mapgraph/py.typed" in archive.namelist()
    return built


def git_url(checkout, folder):
    repository = folder / "repository"
    shutil.copytree(checkout / "clients/python", repository / "clients/python")
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], [*author, "commit", "-m", "Add the client"]):
        run("git", *command, cwd=repository)
    return f"git+{repository.as_uri()}#subdirectory=clients/python"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_an_install_runs_the_example(package, checkout, tmp_path):
    python = tmp_path / "venv/bin/python"
    run(sys.executable, "-m", "venv", "venv", cwd=tmp_path)
    run(python, "-m", "pip", "install", "--disable-pip-version-check", package(checkout, tmp_path), cwd=tmp_path)
    shutil.copy(checkout / "examples/python/plain.py", tmp_path)
    sent, held = run(python, "plain.py", cwd=tmp_path).splitlines()
    assert sent == "Sent to dana@shop.example"
    assert held.startswith("send_email was not run") and "'desk@parcels.example' is untrusted" in held
