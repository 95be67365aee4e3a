import json
import re
import tomllib

import jsonschema
import pytest


@pytest.fixture
def schema_text(root):
    return (root / "docs" / "model.schema.json").read_text()


def test_every_example_is_valid(root, schema_text):
    validator = jsonschema.Draft7Validator(json.loads(schema_text))
    validator.check_schema(validator.schema)
    files = sorted(root.glob("examples/*/*.toml"))
    errors = [
        (file, error.message) for file in files for error in validator.iter_errors(tomllib.loads(file.read_text()))
    ]
    assert files and errors == []
    assert not validator.is_valid({"mass": [{"name": "x", "mass": 1, "mas": 1}]})


def test_it_has_every_key_that_the_reader_asks_for(root, schema_text):
    source = "".join(file.read_text() for file in root.glob("io/model_file/*.cpp"))
    keys = set(re.findall(r'(?:\[|find\(|tables\(|_or_zero\()"([a-z_]+)"[\]),]', source))
    assert len(keys) > 100
    assert sorted(key for key in keys if f'"{key}":' not in schema_text) == []
