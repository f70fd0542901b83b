// Which of a sentence's doubts still hold. A word of the queue has one even when it is cleared.

export function isCleared({ rescored }, { suggestion, reasons, groups, probability }) {
  return rescored && !suggestion && !reasons.length && !groups.length && (probability ?? 0) < 0.5;
}

export function doubtedWords(sentence) {
  return sentence.doubts.filter((doubt) => !isCleared(sentence, doubt)).map(({ word }) => word);
}
