"""Another program holds a lock on a record in PostgreSQL."""

import psycopg
import pytest

from logger.record import Record
from logger.record.storage.database import RecordUnavailableError, writing
from tests.servers import Postgres
from tests.sync.parts import open_office


def test_a_writer_says_that_the_record_is_busy_and_goes_on_afterwards(tmp_path):
    with Postgres() as server, open_office(tmp_path, url=(url := server.new_database())) as other:
        other.open()

        def write():
            with Record(other.settings, busy_timeout_s=0.2) as record, record.write() as writer:
                writer.set_local_value("tried", "yes")

        with writing(other._engine), pytest.raises(RecordUnavailableError, match="is busy"):
            write()
        with psycopg.connect(url) as administrator:
            administrator.execute('LOCK TABLE "local"')
            with pytest.raises(RecordUnavailableError, match="is busy"):
                write()
        write()
        with other.read() as view:
            assert view.local_value("tried") == "yes"
