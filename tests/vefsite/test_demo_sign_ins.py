from django.contrib.auth.hashers import PBKDF2PasswordHasher

from vefsite.demo import sign_ins
from vefsite.embedded.folder import DataFolder


def test_a_password_is_printed_until_it_is_changed(cast, settings, tmp_path):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    folder, person = DataFolder(tmp_path), cast.officer
    password, person.password = made = sign_ins.make()
    person.save()
    sign_ins.keep(folder, {person.username: made})
    assert sign_ins.current(folder) == {person.username: password}

    assert person.check_password(password)
    person.refresh_from_db()
    assert not PBKDF2PasswordHasher().must_update(person.password)
    assert sign_ins.current(folder) == {person.username: password}
    assert person.password in folder.read(sign_ins.FILE)

    person.set_password("one of their own")
    person.save()
    assert sign_ins.current(folder) == {person.username: "(changed since the first start)"}


def test_a_person_who_is_gone_has_no_password(db, tmp_path):
    sign_ins.keep(folder := DataFolder(tmp_path), {"gone": sign_ins.make()})
    assert sign_ins.current(folder) == {"gone": "(changed since the first start)"}
