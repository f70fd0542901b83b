// Which of a sentence's findings still hold. The API lists them as `doubts`, and keeps one for
// each word of the queue even after a change has cleared it.

export function isCleared({ rescored }, { suggestion, reasons, groups, probability }) {
  return rescored && !suggestion && !reasons.length && !groups.length && (probability ?? 0) < 0.5;
}

export function doubtedWords(sentence) {
  return sentence.doubts.filter((doubt) => !isCleared(sentence, doubt)).map(({ word }) => word);
}
