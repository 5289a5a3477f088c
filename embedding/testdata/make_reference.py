"""Write reference.json: the vectors that sentence-transformers gives for awkward texts.

Run with sentence-transformers installed: python make_reference.py
"""

import base64
import json
import struct
from pathlib import Path

from sentence_transformers import SentenceTransformer

MODEL = "sentence-transformers/all-MiniLM-L6-v2"
TEXTS = [
    "When was the staging database last backed up?",
    "",
    "Zoë's naïve CAFÉ in İstanbul, Łódź and Hauptstraße; cafe\u0301",
    "服务器配置已更新。データベースを削除しました 회의는 서울에서",
    "Привет, мир! ΟΔΥΣΣΕΥΣ مرحبا नमस्ते ฉันชอบกินข้าว",
    "Shipped 🚀🎉 by the 👩\u200d💻 team ❤\ufe0f yes👍🏽",
    "nul\x00byte\x07 bell\ttab\r\nline\x0bfeed\x85next\u200bzero\u00a0space\ufffd\ue000",
    "if (a[i] <= $3.50 && b_c ^ ~d) { return `x|y`; } — “quoted” … €5 ½ \ufb01n",
    "a literal [SEP] and [MASK], but not [sep]",
    "unaffable antidisestablishmentarianism " + "x" * 101,
    " ".join(f"Step {n} moved the invoice to review." for n in range(31)),
]


def pack(vector: list[float]) -> str:
    """Encode a unit vector as base64 of little-endian int16, scaled by 32767."""
    codes = [round(value * 32767) for value in vector]
    return base64.b64encode(struct.pack(f"<{len(codes)}h", *codes)).decode()


def main() -> None:
    """Embed the texts and write the fixture beside this script."""
    model = SentenceTransformer(MODEL, device="cpu")
    vectors = model.encode(TEXTS, normalize_embeddings=True).tolist()
    cases = [{"text": text, "vector": pack(vector)} for text, vector in zip(TEXTS, vectors, strict=True)]
    output = Path(__file__).with_name("reference.json")
    output.write_text(json.dumps(cases, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
