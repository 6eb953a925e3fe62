import shutil
import sysconfig

SCRIPT = shutil.which("kelvinbench", path=sysconfig.get_path("scripts")) or "kelvinbench"
