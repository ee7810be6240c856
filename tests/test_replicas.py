"""The deployment page's steps for updating a replica that is being served."""

import shutil

import dmlex_ld
from tests.samples import saved
from tests.serving import run, serving


def test_a_replica_follows_a_copied_generation(tmp_path):
    def backup_with(word):
        source = saved(tmp_path, {"langCode": "en", "entries": [{"headword": word}]}, "d.json")
        dmlex_ld.load(tmp_path / "store", source, force=True)
        assert run("backup", tmp_path / word, "--store", tmp_path / "store").returncode == 0
        return tmp_path / word

    replica, update = backup_with("old"), backup_with("new")
    (outdated,) = (replica / "generations").iterdir()
    with serving(replica) as site:
        assert site.get("d/entry/old~0~0").ok
        shutil.copytree(update / "generations", replica / "generations", dirs_exist_ok=True)
        (update / "store.json").replace(replica / "store.json")
        shutil.rmtree(outdated)
        assert site.get("d/entry/new~0~0").ok
        assert site.select("SELECT ?word { ?entry dmlex:headword ?word }") == [{"word": "new"}]
