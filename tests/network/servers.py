"""MongoDB, RabbitMQ, OCR-D's Processing Server and our workers, on free ports of the loopback interface."""
import json
import os
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import ocrd
import pika
import psutil
from ocrd_network.utils import is_mets_server_running
from ocrd_utils import safe_filename

from ocrd_arabline.parameters import tool_file
from tests.commands.run.support import wait_for

HOST = "127.0.0.1"
TOOLS = list(tool_file()["tools"])


def free_ports(count):
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server((HOST, 0))).getsockname()[1] for _ in range(count)]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


class Network:
    """All state and logs go into `folder`, whose path must be short enough for the sockets in it."""

    def __init__(self, folder):
        self.folder, self._started = folder, {}
        self._mongo, self._amqp, self._epmd, self._erlang, self._http = free_ports(5)
        self.address = f"http://{HOST}:{self._http}"
        self._queue = f"amqp://ocrd:ocrd@{HOST}:{self._amqp}"
        # `arabline register` changes the ocrd package, so it gets a copy.
        shutil.copytree(Path(ocrd.__file__).parent, folder / "site" / "ocrd")
        for name in ("db", "logs", "s"):
            (folder / name).mkdir()
        self._environment = os.environ | {
            "HOME": str(folder), "no_proxy": HOST, "OCRD_NETWORK_CLIENT_POLLING_SLEEP": "1",
            "PYTHONPATH": os.pathsep.join([str(folder / "site"), *filter(None, [os.environ.get("PYTHONPATH")])]),
            "OCRD_NETWORK_SOCKETS_ROOT_DIR": str(folder / "s"), "OCRD_NETWORK_LOGS_ROOT_DIR": str(folder / "logs"),
            "ERL_EPMD_ADDRESS": HOST, "ERL_EPMD_PORT": str(self._epmd)}

    def start(self):
        self._start("epmd", "epmd")
        self._start("mongod", "mongod", "--bind_ip", HOST, "--port", self._mongo, "--nounixsocket", "--dbpath", "db",
                    "--wiredTigerCacheSizeGB", 0.25)
        self._await(lambda: listens(self._epmd))
        self._start_rabbitmq()
        self._await(lambda: listens(self._mongo) and listens(self._amqp))
        for tool in TOOLS:
            self._start(tool, tool, "worker", "--queue", self._queue, "--database", f"mongodb://{HOST}:{self._mongo}",
                        OCRD_MAX_PARALLEL_PAGES="2" if tool.endswith("dewarp") else "1")
        self.call(sys.executable, "-c", "from ocrd_arabline.cli import main; main()", "register").check_returncode()
        given = {"address": HOST, "skip_deployment": True}
        (self.folder / "server.yml").write_text(json.dumps({
            "process_queue": given | {"port": self._amqp, "credentials": {"username": "ocrd", "password": "ocrd"}},
            "database": given | {"port": self._mongo}, "hosts": []}))
        self._start("server", "ocrd", "network", "processing-server", "server.yml", "-a", f"{HOST}:{self._http}")
        self._await(lambda: listens(self._http) and self._all_consume())

    def _start_rabbitmq(self):
        (self.folder / "rabbitmq.conf").write_text(
            f"listeners.tcp.1 = {HOST}:{self._amqp}\ndistribution.listener.interface = {HOST}\n"
            "default_user = ocrd\ndefault_pass = ocrd\n")
        (self.folder / "plugins").write_text("[].")
        places = {"CONFIG_FILE": "rabbitmq.conf", "ENABLED_PLUGINS_FILE": "plugins", "MNESIA_BASE": "queues",
                  "LOG_BASE": "logs", "PID_FILE": "rabbitmq.pid"}
        self._start("rabbitmq", "rabbitmq-server", RABBITMQ_NODENAME="rabbit@localhost",
                    RABBITMQ_DIST_PORT=str(self._erlang),
                    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS="-kernel inet_dist_use_interface {127,0,0,1}",
                    **{f"RABBITMQ_{key}": str(self.folder / name) for key, name in places.items()})

    def serve(self, workspace):
        """Start a workspace's METS server. The Processing Server would give it only two seconds, and fail the job."""
        place = self.folder / "s" / f"{safe_filename(str(workspace))}.sock"
        self._start(f"mets-{workspace.name}", "ocrd", "workspace", "-U", place, "-d", workspace, "server", "start",
                    lasting=False)
        self._await(lambda: place.exists() and is_mets_server_running(str(place)))

    def call(self, *command):
        return subprocess.run(list(map(str, command)), cwd=self.folder, env=self._environment, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=1200)

    def submit(self, kind, *arguments):
        """What OCR-D's client prints until the job has ended."""
        return self.call("ocrd", "network", "client", kind, "run", *arguments, "--address", self.address, "--block",
                         "--print-state").stdout

    def processes(self):
        """Those that were started here, and all that they started."""
        found = []
        for process, _ in self._started.values():
            if process.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    found += [parent := psutil.Process(process.pid), *parent.children(recursive=True)]
        return found

    def stop(self):
        processes = self.processes()
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        for process, _ in self._started.values():
            process.wait()
        psutil.wait_procs(processes, timeout=10)

    def _start(self, name, *command, lasting=True, **variables):
        with (self.folder / f"{name}.log").open("w") as log:
            self._started[name] = subprocess.Popen(
                list(map(str, command)), cwd=self.folder, env=self._environment | variables, stdin=subprocess.DEVNULL,
                stdout=log, stderr=log, start_new_session=True), lasting

    def _await(self, condition):
        def holds():
            for name, (process, lasting) in self._started.items():
                assert not lasting or process.poll() is None, (self.folder / f"{name}.log").read_text()[-3000:]
            return condition()
        wait_for(holds)

    def _all_consume(self):
        with suppress(pika.exceptions.AMQPError), pika.BlockingConnection(pika.URLParameters(self._queue)) as link:
            return all(link.channel().queue_declare(tool, passive=True).method.consumer_count for tool in TOOLS)
        return False
