"""The example treebank's text as parsers of several kinds give it. Each can be estimated."""

from tests.support.trees import TREEBANK, with_mistakes

RIGHT = with_mistakes(TREEBANK.read_text() * 2, share=0)
POOR = with_mistakes(RIGHT, share=0.3)
OTHER = with_mistakes(RIGHT.replace("\tobl\t", "\tnmod\t"), share=0.4)
