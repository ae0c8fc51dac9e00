"""Runs an image network. ONNX Runtime takes a third of the time of `cv2.dnn` on a processor with AVX-512."""
import os

import numpy as np

_FATAL = 4


class Network:
    """A network with one input and one output. ValueError means that the ONNX file or the input does not fit."""

    def __init__(self, onnx: bytes) -> None:
        os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # or the import starts a thread that reports to its makers
        import onnxruntime

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # pages run side by side, and a pool of threads would not survive a fork
        options.enable_cpu_mem_arena = options.enable_mem_pattern = False  # they hold on to memory
        options.log_severity_level = _FATAL
        try:
            self._session = onnxruntime.InferenceSession(onnx, options, ["CPUExecutionProvider"], enable_fallback=0)
            [self._input] = (entry.name for entry in self._session.get_inputs())
        except Exception as error:  # its errors have no base class of their own
            raise ValueError("a network does not load") from error

    def __call__(self, planes: np.ndarray) -> np.ndarray:
        """From (channels, rows, columns) to the same."""
        try:
            return self._session.run(None, {self._input: np.ascontiguousarray(planes[None])})[0][0]
        except Exception as error:
            if "alloc" in str(error).lower():
                raise MemoryError from error
            raise ValueError("a network does not run") from error
