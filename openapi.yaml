# Generated from the code by `make openapi`.
info:
  description: Tells you which attachments in a parse are probably wrong, and what they should be.
  title: treeproof
  version: 0.1.0
security:
- key: []
- {}
components:
  securitySchemes:
    key:
      type: http
      scheme: bearer
  schemas:
    Problem:
      type: object
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
        detail:
          type: string
          description: The cause and the remedy.
        file:
          type: string
        line:
          type: integer
        max_words:
          type: integer
          description: The limit, if it is the encoder's own.
      required:
      - detail
      - status
      - title
      - type
      additionalProperties: false
    ParsedWord:
      type: object
      properties:
        id:
          type:
          - integer
          - 'null'
          description: By default its place, from 1.
        form:
          type:
          - string
          - 'null'
        lemma:
          type:
          - string
          - 'null'
        upos:
          type:
          - string
          - 'null'
        xpos:
          type:
          - string
          - 'null'
        feats:
          type:
          - string
          - 'null'
        head:
          type:
          - integer
          - 'null'
          description: 0 for the root.
        deprel:
          type:
          - string
          - 'null'
        deps:
          type:
          - string
          - 'null'
        misc:
          type:
          - string
          - 'null'
      required:
      - deprel
      - form
      - head
      additionalProperties: true
    ParsedSentence:
      type: object
      properties:
        sent_id:
          type:
          - string
          - 'null'
        words:
          type: array
          minItems: 1
          items:
            $ref: '#/components/schemas/ParsedWord'
      required:
      - words
      additionalProperties: true
    ParsedSentences:
      type: object
      properties:
        sentences:
          type: array
          minItems: 1
          items:
            $ref: '#/components/schemas/ParsedSentence'
      required:
      - sentences
      additionalProperties: true
    GrammarId:
      type: object
      properties:
        name:
          type: string
        version:
          type: string
      required:
      - name
      - version
      additionalProperties: false
    Estimate:
      type: object
      properties:
        token:
          type: string
          description: For `?estimate=`.
        las:
          type: number
          description: The parser's, as a percentage.
        is_weaker:
          type: boolean
          description: If not, nothing is repaired.
        second_opinion_weights:
          type: array
          items:
            type: number
      required:
      - is_weaker
      - las
      - second_opinion_weights
      - token
      additionalProperties: false
    Remark:
      type: object
      properties:
        file:
          type: string
        line:
          type:
          - integer
          - 'null'
        message:
          type: string
        code:
          type: string
          description: Its kind. Only what the first release stored has none.
        index:
          type: integer
          description: Its sentence's position in the file, from 0.
        sent_id:
          type:
          - string
          - 'null'
          description: With `index`.
      required:
      - line
      - message
      additionalProperties: false
    Revision:
      type: object
      properties:
        head:
          type: integer
        deprel:
          type: string
        score:
          type: number
      required:
      - deprel
      - head
      - score
      additionalProperties: false
    LikelierTag:
      type: object
      properties:
        tag:
          type: string
        probability:
          type: number
      required:
      - probability
      - tag
      additionalProperties: false
    ReasonCounts:
      type: object
      properties:
        given:
          type: integer
          description: Arcs like the parse's.
        revision:
          type: integer
          description: Arcs like the suggested one.
        heads:
          type: integer
          description: Heads that have a dependent with the word's label.
        repeated:
          type: integer
          description: Those of them that have a second one.
      additionalProperties: false
    Example:
      type: object
      properties:
        sent_id:
          type:
          - string
          - 'null'
        forms:
          type: array
          items:
            type: string
        word:
          type: integer
          description: The word with the suggested analysis.
        head:
          type: integer
      required:
      - forms
      - head
      - sent_id
      - word
      additionalProperties: false
    CellCorrection:
      type: object
      properties:
        value:
          type: string
          description: The whole new cell.
        score:
          type: number
          description: Its probability.
      required:
      - score
      - value
      additionalProperties: false
    SuspectCell:
      type: object
      properties:
        column:
          type: string
        value:
          type: string
        score:
          type: number
          description: For ranking, as in an audit. Lower means more suspect.
        given_score:
          type: number
          description: The probability of `value`.
        correction:
          $ref: '#/components/schemas/CellCorrection'
        reasons:
          type: array
          items:
            type: string
      required:
      - column
      - correction
      - given_score
      - reasons
      - score
      - value
      additionalProperties: false
    Word:
      type: object
      properties:
        id:
          type: integer
        form:
          type: string
        head:
          type: integer
        deprel:
          type: string
        score:
          type: number
          description: Higher means better supported.
        error_probability:
          type:
          - number
          - 'null'
        flagged:
          type: boolean
          description: Whether a revision scores higher.
        revision:
          anyOf:
          - $ref: '#/components/schemas/Revision'
          - type: 'null'
        consistency_groups:
          type: array
          items:
            type: string
        likelier_tag:
          description: Only where the tag is suspect.
          $ref: '#/components/schemas/LikelierTag'
        alternatives:
          type: array
          description: On request, best first.
          items:
            $ref: '#/components/schemas/Revision'
        reason:
          type: string
          description: On request, for a doubtful word.
        reason_counts:
          description: Those that the reason gives.
          $ref: '#/components/schemas/ReasonCounts'
        examples:
          type: array
          description: Of the revision, with a reason.
          items:
            $ref: '#/components/schemas/Example'
        cells:
          type: array
          description: 'With `columns`: those that are suspect.'
          items:
            $ref: '#/components/schemas/SuspectCell'
      required:
      - consistency_groups
      - deprel
      - error_probability
      - flagged
      - form
      - head
      - id
      - revision
      - score
      additionalProperties: false
    Sentence:
      type: object
      properties:
        file:
          type:
          - string
          - 'null'
          description: Only where several were sent.
        sent_id:
          type:
          - string
          - 'null'
        line:
          type: integer
        score:
          type: number
          description: The mean of its words' scores.
        expected_errors:
          type:
          - number
          - 'null'
        words:
          type: array
          items:
            $ref: '#/components/schemas/Word'
        index:
          type: integer
          description: Its position in its file, from 0. Skipped sentences count.
      required:
      - expected_errors
      - line
      - score
      - sent_id
      - words
      additionalProperties: false
    Instance:
      type: object
      properties:
        file:
          type:
          - string
          - 'null'
        line:
          type:
          - integer
          - 'null'
          description: Where the tree starts.
        start:
          type: integer
          description: Overt words count from 1.
        end:
          type: integer
          description: The last word.
        words:
          type: array
          description: Where variants differ.
          items:
            type: integer
        sent_id:
          type: string
      required:
      - end
      - file
      - line
      - start
      - words
      additionalProperties: false
    Variant:
      type: object
      properties:
        analysis:
          type: string
        count:
          type: integer
          description: Of all instances, listed or not.
        instances:
          type: array
          items:
            $ref: '#/components/schemas/Instance'
        example:
          type: string
          description: The first instance among its neighbours.
        in_treebank:
          type: boolean
          description: 'In scores: the grammar''s treebank has this one.'
      required:
      - analysis
      - count
      - instances
      additionalProperties: false
    Nucleus:
      type: object
      properties:
        text:
          type: string
        variants:
          type: array
          items:
            $ref: '#/components/schemas/Variant'
        context:
          type: string
          description: What the instances share beside their words.
        sureness:
          type: number
          description: From 0 to 1, for ranking.
      required:
      - text
      - variants
      additionalProperties: false
    Group:
      type: object
      properties:
        id:
          type: string
        check:
          type: string
          enum:
          - internal
          - external
        patterns:
          type: array
          description: With _ for words.
          items:
            type: string
        nuclei:
          type: array
          items:
            $ref: '#/components/schemas/Nucleus'
        sureness:
          type: number
        size:
          type: integer
          description: How many instances the rarer variants have.
      required:
      - check
      - id
      - nuclei
      - patterns
      additionalProperties: false
    Suspect:
      type: object
      properties:
        file:
          type:
          - string
          - 'null'
        line:
          type: integer
          description: The word's own line.
        sentence:
          type: integer
          description: An index into `sentences`.
        index:
          type: integer
          description: The `index` of its sentence.
        sent_id:
          type:
          - string
          - 'null'
        id:
          type: integer
        form:
          type: string
        head:
          type: integer
        deprel:
          type: string
        score:
          type: number
          description: Higher means better supported.
        error_probability:
          type:
          - number
          - 'null'
        flagged:
          type: boolean
          description: Whether a revision scores higher.
        revision:
          anyOf:
          - $ref: '#/components/schemas/Revision'
          - type: 'null'
        consistency_groups:
          type: array
          items:
            type: string
        likelier_tag:
          description: Only where the tag is suspect.
          $ref: '#/components/schemas/LikelierTag'
        alternatives:
          type: array
          description: On request, best first.
          items:
            $ref: '#/components/schemas/Revision'
        reason:
          type: string
          description: On request, for a doubtful word.
        reason_counts:
          description: Those that the reason gives.
          $ref: '#/components/schemas/ReasonCounts'
        examples:
          type: array
          description: Of the revision, with a reason.
          items:
            $ref: '#/components/schemas/Example'
        cells:
          type: array
          description: 'With `columns`: those that are suspect.'
          items:
            $ref: '#/components/schemas/SuspectCell'
      required:
      - consistency_groups
      - deprel
      - error_probability
      - flagged
      - form
      - head
      - id
      - index
      - line
      - revision
      - score
      - sent_id
      - sentence
      additionalProperties: false
    Scores:
      type: object
      properties:
        signature:
          type: string
          description: All that the scores depend on.
        grammar:
          $ref: '#/components/schemas/GrammarId'
        calibrated:
          type: boolean
          description: 'For probabilities: whether they are calibrated.'
        estimate:
          $ref: '#/components/schemas/Estimate'
        warnings:
          type: array
          description: Remarks on input that was read.
          items:
            $ref: '#/components/schemas/Remark'
        problems:
          type: array
          description: Sentences that were skipped.
          items:
            $ref: '#/components/schemas/Remark'
        sentences:
          type: array
          items:
            $ref: '#/components/schemas/Sentence'
        groups:
          type: array
          description: Those that the words name.
          items:
            $ref: '#/components/schemas/Group'
        suspects:
          type: array
          description: With `top` or `threshold`.
          items:
            $ref: '#/components/schemas/Suspect'
      required:
      - grammar
      - groups
      - problems
      - sentences
      - signature
      - warnings
      additionalProperties: false
    Change:
      type: object
      properties:
        file:
          type:
          - string
          - 'null'
        line:
          type: integer
        index:
          type: integer
          description: The position of its sentence.
        sent_id:
          type:
          - string
          - 'null'
        id:
          type: integer
        form:
          type: string
        head:
          type: integer
        deprel:
          type: string
        revision:
          $ref: '#/components/schemas/Revision'
      required:
      - deprel
      - form
      - head
      - id
      - index
      - line
      - revision
      - sent_id
      additionalProperties: false
    Changes:
      type: object
      properties:
        signature:
          type: string
          description: All that the scores depend on.
        grammar:
          $ref: '#/components/schemas/GrammarId'
        calibrated:
          type: boolean
          description: 'For probabilities: whether they are calibrated.'
        estimate:
          $ref: '#/components/schemas/Estimate'
        warnings:
          type: array
          description: Remarks on input that was read.
          items:
            $ref: '#/components/schemas/Remark'
        problems:
          type: array
          description: Sentences that were skipped.
          items:
            $ref: '#/components/schemas/Remark'
        conclusion:
          type: string
          description: If an estimate of the parser set the lead.
        words:
          type: integer
        changes:
          type: array
          items:
            $ref: '#/components/schemas/Change'
      required:
      - changes
      - grammar
      - problems
      - signature
      - warnings
      - words
      additionalProperties: false
    AttachedWord:
      type: object
      properties:
        id:
          type: integer
        form:
          type: string
        lemma:
          type: string
        upos:
          type: string
        xpos:
          type: string
        feats:
          type: string
        head:
          type: integer
        deprel:
          type: string
        probability:
          type:
          - number
          - 'null'
          description: Of its head and label. Null if both were given.
      required:
      - deprel
      - feats
      - form
      - head
      - id
      - lemma
      - probability
      - upos
      - xpos
      additionalProperties: false
    CompletedSentence:
      type: object
      properties:
        file:
          type:
          - string
          - 'null'
        line:
          type: integer
        index:
          type: integer
        sent_id:
          type:
          - string
          - 'null'
        words:
          type: array
          items:
            $ref: '#/components/schemas/AttachedWord'
      required:
      - index
      - line
      - sent_id
      - words
      additionalProperties: false
    Parses:
      type: object
      properties:
        signature:
          type: string
          description: All that the scores depend on.
        grammar:
          $ref: '#/components/schemas/GrammarId'
        calibrated:
          type: boolean
          description: 'For probabilities: whether they are calibrated.'
        estimate:
          $ref: '#/components/schemas/Estimate'
        warnings:
          type: array
          description: Remarks on input that was read.
          items:
            $ref: '#/components/schemas/Remark'
        problems:
          type: array
          description: Sentences that were skipped.
          items:
            $ref: '#/components/schemas/Remark'
        sentences:
          type: array
          items:
            $ref: '#/components/schemas/CompletedSentence'
        words:
          type: integer
        attached:
          type: integer
          description: How many got a head or a label.
      required:
      - attached
      - grammar
      - problems
      - sentences
      - signature
      - warnings
      - words
      additionalProperties: false
    Scheme:
      type: object
      properties:
        pos:
          type: string
        labels:
          type: object
          description: How many words have each label.
          additionalProperties:
            type: integer
        tags:
          type: object
          description: How many words have each tag.
          additionalProperties:
            type: integer
        label_depth:
          type: string
          description: Only if it was chosen, or SUD was detected.
      required:
      - labels
      - pos
      - tags
      additionalProperties: false
    Signature:
      type: object
      properties:
        signature:
          type: string
          description: All that the scores depend on.
        grammar:
          $ref: '#/components/schemas/GrammarId'
        calibrated:
          type: boolean
          description: 'For probabilities: whether they are calibrated.'
        estimate:
          $ref: '#/components/schemas/Estimate'
        warnings:
          type: array
          description: Remarks on input that was read.
          items:
            $ref: '#/components/schemas/Remark'
        scheme:
          $ref: '#/components/schemas/Scheme'
        confidence:
          type:
          - string
          - 'null'
          description: The key in MISC that the profile reads.
        max_words:
          type: integer
          description: 'For the encoder: the limit of a direct request.'
      required:
      - confidence
      - grammar
      - scheme
      - signature
      - warnings
      additionalProperties: false
    Groups:
      type: object
      properties:
        problems:
          type: array
          items:
            $ref: '#/components/schemas/Remark'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Remark'
        kind:
          type: string
          enum:
          - penn
          - dependency
        summary:
          type: object
          description: Of words, nuclei, inconsistent_nuclei, non_duplicate_nuclei and groups.
          additionalProperties:
            type: integer
        groups:
          type: array
          items:
            $ref: '#/components/schemas/Group'
      required:
      - groups
      - kind
      - problems
      - summary
      - warnings
      additionalProperties: false
    HeldOutAccuracy:
      type: object
      properties:
        words:
          type: integer
        encoder:
          type: number
        contrast:
          type: number
      required:
      - contrast
      - encoder
      - words
      additionalProperties: false
    EncoderSummary:
      type: object
      properties:
        name:
          type: string
        revision:
          type:
          - string
          - 'null'
          description: The commit on the Hugging Face hub. A folder has none.
        checksum:
          type: string
          description: A SHA-256 of the model's files.
        weight:
          type: number
          description: The encoder's share of the evidence. With 0, it is not used.
        held_out:
          description: None if there were too few trees to hold out.
          anyOf:
          - $ref: '#/components/schemas/HeldOutAccuracy'
          - type: 'null'
      required:
      - checksum
      - held_out
      - name
      - revision
      - weight
      additionalProperties: false
    GateVerdict:
      type: object
      properties:
        passed:
          type: boolean
        method:
          type: string
        ap:
          type: number
          description: Average precision on the held-out parse.
        previous_ap:
          type: number
        tolerance:
          type: number
      required:
      - ap
      - method
      - passed
      - previous_ap
      - tolerance
      additionalProperties: false
    JobResult:
      type: object
      properties:
        name:
          type: string
        version:
          type: string
        encoder_summary:
          $ref: '#/components/schemas/EncoderSummary'
        active:
          type: boolean
          description: False if the gate refused it.
        previous:
          type:
          - string
          - 'null'
          description: The version that was active before.
        gate:
          anyOf:
          - $ref: '#/components/schemas/GateVerdict'
          - type: 'null'
        existed:
          type: boolean
          description: Whether it only had to be activated.
        sentences:
          type: integer
        words:
          type: integer
        skipped:
          type: integer
        problems:
          type: array
          description: The first 1,000 skipped sentences.
          items:
            $ref: '#/components/schemas/Remark'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Remark'
        profiles:
          type: array
          description: Those refitted.
          items:
            type: string
      additionalProperties: true
    Job:
      type: object
      properties:
        id:
          type: string
        kind:
          type: string
          description: Such as build, scoring or audit.
        submitted:
          type: string
          format: date-time
        state:
          type: string
          enum:
          - queued
          - running
          - finished
          - failed
          - cancelled
        progress:
          type: number
          minimum: 0.0
          maximum: 1.0
        stage:
          type:
          - string
          - 'null'
        seconds_left:
          type:
          - integer
          - 'null'
          description: An estimate, once the pace of the stage is known.
        result:
          anyOf:
          - $ref: '#/components/schemas/JobResult'
          - type: 'null'
        result_url:
          type:
          - string
          - 'null'
          description: Where the whole result is, once finished.
        error:
          type:
          - string
          - 'null'
      required:
      - error
      - id
      - kind
      - progress
      - result
      - result_url
      - stage
      - state
      - submitted
      additionalProperties: false
    Annotators:
      type: object
      properties:
        paired_sentences:
          type: integer
        differing_sentences:
          type: integer
      required:
      - differing_sentences
      - paired_sentences
      additionalProperties: false
    ReviewProgress:
      type: object
      properties:
        items:
          type: integer
        reviewed:
          type: integer
          description: Items that were kept or corrected.
        errors:
          type: integer
          description: Items that were corrected.
        skipped:
          type: integer
        changed_words:
          type: integer
          description: In the queue or not.
        sampled_words:
          type: integer
          description: In the sentences of a sample that were checked whole.
        sampled_errors:
          type: integer
          description: The words that were corrected in those sentences.
        remaining:
          type:
          - integer
          - 'null'
          description: About how many errors the rest of the queue holds.
        elsewhere:
          type:
          - integer
          - 'null'
          description: About how many the other words hold.
      required:
      - changed_words
      - elsewhere
      - errors
      - items
      - remaining
      - reviewed
      - sampled_errors
      - sampled_words
      - skipped
      additionalProperties: false
    FilterValue:
      type: object
      properties:
        value:
          type: string
        items:
          type: integer
        text:
          type: string
          description: A group's first phrase.
      required:
      - items
      - value
      additionalProperties: false
    Filters:
      type: object
      properties:
        label:
          type: array
          items:
            $ref: '#/components/schemas/FilterValue'
        change:
          type: array
          items:
            $ref: '#/components/schemas/FilterValue'
        group:
          type: array
          description: The 100 with the most items.
          items:
            $ref: '#/components/schemas/FilterValue'
      required:
      - change
      - group
      - label
      additionalProperties: false
    Review:
      type: object
      properties:
        id:
          type: string
        title:
          type:
          - string
          - 'null'
        author:
          type: string
        created:
          type: string
        mode:
          type: string
          enum:
          - check
          - audit
          - consistency
          - sample
          - parse
        grammar:
          anyOf:
          - $ref: '#/components/schemas/GrammarId'
          - type: 'null'
        profile:
          type:
          - string
          - 'null'
        state:
          type: string
          enum:
          - preparing
          - ready
          - failed
          description: All but the next two fields wait for ready.
        job:
          anyOf:
          - $ref: '#/components/schemas/Job'
          - type: 'null'
        error:
          type:
          - string
          - 'null'
        trees:
          type: string
          enum:
          - dependency
          - penn
        files:
          type: array
          items:
            type: string
        encoding:
          type:
          - string
          - 'null'
          description: Of the files, if it was named.
        annotators:
          description: Only if two files were compared as such.
          $ref: '#/components/schemas/Annotators'
        sentences:
          type: integer
        words:
          type: integer
        groups:
          type: integer
        groups_judged:
          type: integer
          description: Groups with a verdict, as a whole or on each of their phrases.
        first_open_group:
          type:
          - string
          - 'null'
          description: The id of the first group that is not judged.
        skipped:
          type: integer
          description: Broken sentences, which the export has as they were.
        warnings:
          type: integer
        progress:
          $ref: '#/components/schemas/ReviewProgress'
        labels:
          type: array
          description: Of the files and the grammar, the commonest first.
          items:
            type: string
        tags:
          type: array
          items:
            type: string
        features:
          type: array
          description: Such as Case=Dat. Older reviews lack this.
          items:
            type: string
        xpos:
          type: array
          description: Older reviews lack this.
          items:
            type: string
        filters:
          $ref: '#/components/schemas/Filters'
      required:
      - author
      - created
      - grammar
      - id
      - mode
      - profile
      - state
      - title
      additionalProperties: false
    ListedReview:
      type: object
      properties:
        id:
          type: string
        title:
          type:
          - string
          - 'null'
        author:
          type: string
        created:
          type: string
        mode:
          type: string
          enum:
          - check
          - audit
          - consistency
          - sample
          - parse
        grammar:
          anyOf:
          - $ref: '#/components/schemas/GrammarId'
          - type: 'null'
        profile:
          type:
          - string
          - 'null'
        state:
          type: string
          enum:
          - preparing
          - ready
          - failed
          description: All but the next two fields wait for ready.
        job:
          anyOf:
          - $ref: '#/components/schemas/Job'
          - type: 'null'
        error:
          type:
          - string
          - 'null'
        trees:
          type: string
          enum:
          - dependency
          - penn
        files:
          type: array
          items:
            type: string
        encoding:
          type:
          - string
          - 'null'
          description: Of the files, if it was named.
        annotators:
          description: Only if two files were compared as such.
          $ref: '#/components/schemas/Annotators'
        sentences:
          type: integer
        words:
          type: integer
        groups:
          type: integer
        groups_judged:
          type: integer
          description: Groups with a verdict, as a whole or on each of their phrases.
        first_open_group:
          type:
          - string
          - 'null'
          description: The id of the first group that is not judged.
        skipped:
          type: integer
          description: Broken sentences, which the export has as they were.
        warnings:
          type: integer
        progress:
          $ref: '#/components/schemas/ReviewProgress'
      required:
      - author
      - created
      - grammar
      - id
      - mode
      - profile
      - state
      - title
      additionalProperties: false
    ReviewList:
      type: object
      properties:
        reviews:
          type: array
          description: The newest first.
          items:
            $ref: '#/components/schemas/ListedReview'
      required:
      - reviews
      additionalProperties: false
    NewTitle:
      type: object
      properties:
        title:
          type: string
          pattern: ^[^\x00-\x1f\x7f-\x9f]{1,200}$(?!\n)
          description: The review's name in the list.
      required:
      - title
      additionalProperties: false
    NewAnalysis:
      type: object
      properties:
        head:
          type: integer
          minimum: 0
          maximum: 999999998
          description: 0 for the root.
        deprel:
          type: string
          pattern: ^[^\s"\x00-\x1f\x7f]{1,100}$
        tag:
          type: string
          pattern: ^[^\s"\x00-\x1f\x7f]{1,100}$
          description: For UPOS, or XPOS where there is none.
        lemma:
          type: string
          pattern: ^[^\x00-\x1f\x7f]{1,1000}$(?!\n)
        xpos:
          type: string
          pattern: ^[^\x00-\x1f\x7f]{1,1000}$(?!\n)
        feats:
          type: string
          pattern: ^[^\x00-\x1f\x7f]{1,1000}$(?!\n)
          description: The whole cell, or _ for none.
      required:
      - deprel
      - head
      additionalProperties: false
    Suggestion:
      type: object
      properties:
        head:
          type: integer
          minimum: 0
          maximum: 999999998
          description: 0 for the root.
        deprel:
          type: string
          pattern: ^[^\s"\x00-\x1f\x7f]{1,100}$
        tag:
          type: string
          pattern: ^[^\s"\x00-\x1f\x7f]{1,100}$
          description: For UPOS, or XPOS where there is none.
        lemma:
          type: string
          pattern: ^[^\x00-\x1f\x7f]{1,1000}$(?!\n)
        xpos:
          type: string
          pattern: ^[^\x00-\x1f\x7f]{1,1000}$(?!\n)
        feats:
          type: string
          pattern: ^[^\x00-\x1f\x7f]{1,1000}$(?!\n)
          description: The whole cell, or _ for none.
        probability:
          type:
          - number
          - 'null'
      required:
      - deprel
      - head
      - probability
      additionalProperties: false
    QueueItem:
      type: object
      properties:
        rank:
          type: integer
        word:
          type: integer
          description: In a sample, 0 for the whole sentence.
        status:
          type: string
          enum:
          - open
          - skipped
          - kept
          - corrected
        author:
          type: string
          description: Who decided on it or skipped it.
        chosen:
          description: What it was corrected to.
          $ref: '#/components/schemas/NewAnalysis'
        chosen_change:
          type: string
          enum:
          - label
          - head
          - both
          - tag
          - feats
          - lemma
          - xpos
          - none
          description: What that changed.
        sentence:
          type: integer
        form:
          type: string
          description: For a whole sentence, its first words.
        deprel:
          type: string
        probability:
          type:
          - number
          - 'null'
        suggestion:
          anyOf:
          - $ref: '#/components/schemas/Suggestion'
          - type: 'null'
        change:
          type: string
          enum:
          - label
          - head
          - both
          - tag
          - feats
          - lemma
          - xpos
          - none
        groups:
          type: array
          items:
            type: string
      required:
      - form
      - rank
      - sentence
      - status
      - word
      additionalProperties: false
    Queue:
      type: object
      properties:
        total:
          type: integer
          description: How many pass the filters.
        items:
          type: array
          description: As they were found, the most suspect first.
          items:
            $ref: '#/components/schemas/QueueItem'
        progress:
          $ref: '#/components/schemas/ReviewProgress'
      required:
      - items
      - progress
      - total
      additionalProperties: false
    SentencePlace:
      type: object
      properties:
        file:
          type: string
        line:
          type: integer
        sent_id:
          type:
          - string
          - 'null'
        checksum:
          type: string
      required:
      - checksum
      - file
      - line
      - sent_id
      additionalProperties: false
    WordAnalysis:
      type: object
      properties:
        head:
          type: integer
        deprel:
          type: string
        tag:
          type: string
        lemma:
          type: string
        xpos:
          type: string
          description: Unless it serves as the tag.
        feats:
          type: string
      required:
      - deprel
      - feats
      - head
      - lemma
      - tag
      additionalProperties: false
    ReviewedWord:
      type: object
      properties:
        head:
          type: integer
        deprel:
          type: string
        tag:
          type: string
        lemma:
          type: string
        xpos:
          type: string
          description: Unless it serves as the tag.
        feats:
          type: string
        id:
          type: integer
        form:
          type: string
        error_probability:
          type:
          - number
          - 'null'
        space_after:
          type: boolean
          description: Only where there is none.
        uploaded:
          description: Only for a changed word.
          $ref: '#/components/schemas/WordAnalysis'
      required:
      - deprel
      - feats
      - form
      - head
      - id
      - lemma
      - tag
      additionalProperties: false
    Contraction:
      type: object
      properties:
        first:
          type: integer
        last:
          type: integer
        form:
          type: string
      required:
      - first
      - form
      - last
      additionalProperties: false
    Doubt:
      type: object
      properties:
        word:
          type: integer
        probability:
          type:
          - number
          - 'null'
          description: That it is wrong.
        suggestion:
          anyOf:
          - $ref: '#/components/schemas/Suggestion'
          - type: 'null'
        alternatives:
          type: array
          items:
            $ref: '#/components/schemas/Suggestion'
        reasons:
          type: array
          items:
            type: string
        examples:
          type: array
          items:
            $ref: '#/components/schemas/Example'
        groups:
          type: array
          items:
            type: string
        columns:
          type: array
          description: Those besides the arc that are suspect.
          items:
            type: string
      required:
      - alternatives
      - columns
      - examples
      - groups
      - probability
      - reasons
      - suggestion
      - word
      additionalProperties: false
    SentenceItem:
      type: object
      properties:
        rank:
          type: integer
        word:
          type: integer
          description: In a sample, 0 for the whole sentence.
        status:
          type: string
          enum:
          - open
          - skipped
          - kept
          - corrected
        author:
          type: string
          description: Who decided on it or skipped it.
        chosen:
          description: What it was corrected to.
          $ref: '#/components/schemas/NewAnalysis'
        chosen_change:
          type: string
          enum:
          - label
          - head
          - both
          - tag
          - feats
          - lemma
          - xpos
          - none
          description: What that changed.
      required:
      - rank
      - status
      - word
      additionalProperties: false
    Authored:
      type: object
      properties:
        author:
          type: string
        time:
          type: string
        action:
          type: string
          description: The id by which it is undone.
      required:
      - action
      - author
      - time
      additionalProperties: false
    Decided:
      type: object
      properties:
        author:
          type: string
        time:
          type: string
        action:
          type: string
          description: The id by which it is undone.
        word:
          type: integer
        decision:
          type: string
          enum:
          - accept
          - change
          - keep
          - skip
        agreed:
          type: array
          description: Who has agreed with it.
          items:
            $ref: '#/components/schemas/Authored'
      required:
      - action
      - agreed
      - author
      - decision
      - time
      - word
      additionalProperties: false
    HistoryEntry:
      type: object
      properties:
        author:
          type: string
        time:
          type: string
        action:
          type: string
          description: The id by which it is undone.
        word:
          type: integer
        decision:
          type: string
          enum:
          - accept
          - change
          - keep
          - skip
          - agree
        revision:
          anyOf:
          - $ref: '#/components/schemas/NewAnalysis'
          - type: 'null'
      required:
      - action
      - author
      - decision
      - revision
      - time
      - word
      additionalProperties: false
    ReviewedSentence:
      type: object
      properties:
        sentence:
          type: integer
        version:
          type: integer
          description: An action on the sentence must name it.
        places:
          type: array
          description: Several where the files repeat it. A decision is for all.
          items:
            $ref: '#/components/schemas/SentencePlace'
        comments:
          type: array
          items:
            type: string
        words:
          type: array
          description: After all decisions.
          items:
            $ref: '#/components/schemas/ReviewedWord'
        contractions:
          type: array
          description: Such as du, for de le.
          items:
            $ref: '#/components/schemas/Contraction'
        doubts:
          type: array
          items:
            $ref: '#/components/schemas/Doubt'
        rescored:
          type: boolean
          description: Whether the doubts are those of the changed sentence.
        items:
          type: array
          items:
            $ref: '#/components/schemas/SentenceItem'
        decisions:
          type: array
          description: Those that stand.
          items:
            $ref: '#/components/schemas/Decided'
        history:
          type: array
          description: The replaced ones too, oldest first.
          items:
            $ref: '#/components/schemas/HistoryEntry'
      required:
      - comments
      - contractions
      - decisions
      - doubts
      - history
      - items
      - places
      - rescored
      - sentence
      - version
      - words
      additionalProperties: false
    WordChoice:
      type: object
      properties:
        word:
          type: integer
          minimum: 0
          maximum: 999999998
          description: In a sample, 0 is the whole sentence.
        decision:
          type: string
          enum:
          - accept
          - change
          - keep
          - skip
          - agree
        revision:
          description: '`accept` has the suggestion by default.'
          $ref: '#/components/schemas/NewAnalysis'
      required:
      - decision
      - word
      additionalProperties: false
    SentenceChoices:
      type: object
      properties:
        sentence:
          type: integer
          minimum: 1
          maximum: 999999998
          description: Its number in the review.
        version:
          type: integer
          minimum: 0
          maximum: 999999998
          description: The one that the author saw.
        words:
          type: array
          minItems: 1
          items:
            $ref: '#/components/schemas/WordChoice'
      required:
      - sentence
      - version
      - words
      additionalProperties: false
    GroupChoice:
      type: object
      properties:
        group:
          type: string
        version:
          type: integer
          minimum: 0
          maximum: 999999998
          description: The one that the author saw.
        verdict:
          type: string
          enum:
          - first
          - second
          - both
          - neither
          - open
        phrase:
          type: integer
          minimum: 1
          maximum: 999999998
          description: By default the whole group.
      required:
      - group
      - verdict
      - version
      additionalProperties: false
    Action:
      type: object
      properties:
        author:
          type: string
          pattern: ^[^\x00-\x1f\x7f-\x9f]{1,200}$(?!\n)
          description: By default the name of the API key.
        sentences:
          type: array
          items:
            $ref: '#/components/schemas/SentenceChoices'
        groups:
          type: array
          items:
            $ref: '#/components/schemas/GroupChoice'
      additionalProperties: false
    FileCount:
      type: object
      properties:
        file:
          type: string
        count:
          type: integer
      required:
      - count
      - file
      additionalProperties: false
    Application:
      type: object
      properties:
        author:
          type: string
        time:
          type: string
        action:
          type: string
          description: The id by which it is undone.
        verdict:
          type: string
          enum:
          - first
          - second
          - both
          - neither
          - open
        phrase:
          type:
          - integer
          - 'null'
      required:
      - action
      - author
      - phrase
      - time
      - verdict
      additionalProperties: false
    Verdict:
      type: object
      properties:
        author:
          type: string
        time:
          type: string
        action:
          type: string
          description: The id by which it is undone.
        verdict:
          type: string
          enum:
          - first
          - second
          - both
          - neither
        agreed:
          type: array
          description: Who gave the same verdict just before.
          items:
            $ref: '#/components/schemas/Authored'
        applied:
          type: boolean
          description: Only where its action decided on sentences too.
      required:
      - action
      - agreed
      - author
      - time
      - verdict
      additionalProperties: false
    GroupHeading:
      type: object
      properties:
        files:
          type: array
          description: For each pattern, the two files with most of its instances.
          items:
            type: array
            items:
              $ref: '#/components/schemas/FileCount'
        changed:
          type: integer
          description: How many instances have another analysis than they came with.
        applications:
          type: array
          description: The actions that applied a variant, and still stand.
          items:
            $ref: '#/components/schemas/Application'
        version:
          type: integer
          description: An action on the group must name it.
        verdict:
          anyOf:
          - $ref: '#/components/schemas/Verdict'
          - type: 'null'
        phrases_judged:
          type: integer
          description: How many have a verdict of their own.
        id:
          type: string
        rank:
          type: integer
        check:
          type: string
          enum:
          - internal
          - external
        patterns:
          type: array
          description: The first and the second, with _ for words.
          items:
            type: string
        counts:
          type: array
          description: For each pattern.
          items:
            type: integer
        text:
          type: string
          description: Its first phrase.
        phrases:
          type: integer
      required:
      - applications
      - changed
      - check
      - counts
      - files
      - id
      - patterns
      - phrases
      - phrases_judged
      - rank
      - text
      - verdict
      - version
      additionalProperties: false
    Outcome:
      type: object
      properties:
        was_undone:
          type: boolean
          description: Only if an undo came too late to do anything.
        id:
          type: string
        sentences:
          type: array
          description: As they are now, rescored.
          items:
            $ref: '#/components/schemas/ReviewedSentence'
        groups:
          type: array
          items:
            $ref: '#/components/schemas/GroupHeading'
        progress:
          $ref: '#/components/schemas/ReviewProgress'
        groups_judged:
          type: integer
          description: Groups with a verdict, as a whole or on each of their phrases.
        first_open_group:
          type:
          - string
          - 'null'
          description: The id of the first group that is not judged.
      required:
      - first_open_group
      - groups
      - groups_judged
      - id
      - progress
      - sentences
      additionalProperties: false
    NewClaim:
      type: object
      properties:
        author:
          type: string
          pattern: ^[^\x00-\x1f\x7f-\x9f]{1,200}$(?!\n)
          description: By default the name of the API key.
        sentence:
          type: integer
          minimum: 1
          maximum: 999999998
          description: The sentence to work on.
        rank:
          type: integer
          minimum: 1
          maximum: 999999998
          description: Its item in the queue.
        group:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          description: Or the group.
        only_if_free:
          type: boolean
          description: Refuse it if someone else has claimed the same.
      additionalProperties: false
    Claim:
      type: object
      properties:
        author:
          type: string
        sentence:
          type: integer
        rank:
          type: integer
          description: Of the item in the queue.
        group:
          type: string
      required:
      - author
      additionalProperties: false
    ClaimOutcome:
      type: object
      properties:
        granted:
          type: boolean
        seconds:
          type: integer
          description: Send it again before this time is over.
        round:
          type: integer
          description: When it changes, the queue has been ranked again.
        others:
          type: array
          description: Where everyone else is.
          items:
            $ref: '#/components/schemas/Claim'
        progress:
          $ref: '#/components/schemas/ReviewProgress'
      required:
      - granted
      - others
      - progress
      - round
      - seconds
      additionalProperties: false
    GroupPage:
      type: object
      properties:
        groups:
          type: array
          items:
            $ref: '#/components/schemas/GroupHeading'
        page:
          type: integer
        more:
          type: boolean
      required:
      - groups
      - more
      - page
      additionalProperties: false
    PhraseInstance:
      type: object
      properties:
        file:
          type: string
        line:
          type: integer
        sentence:
          type:
          - integer
          - 'null'
          description: None for a Penn tree.
        start:
          type: integer
        end:
          type: integer
        words:
          type: array
          description: Where the variants differ.
          items:
            type: integer
        before:
          type: string
        forms:
          type: array
          items:
            type: string
        after:
          type: string
        changed:
          type: boolean
          description: Decisions have given it another analysis than it came with.
      required:
      - after
      - before
      - changed
      - end
      - file
      - forms
      - line
      - sentence
      - start
      - words
      additionalProperties: false
    PhraseVariant:
      type: object
      properties:
        instances:
          type: array
          description: As many as were asked for.
          items:
            $ref: '#/components/schemas/PhraseInstance'
        files:
          type: array
          description: The two with most of its instances.
          items:
            $ref: '#/components/schemas/FileCount'
        analysis:
          type: string
        count:
          type: integer
        in_treebank:
          type: boolean
          description: It is the grammar's, and has no instance in the upload.
      required:
      - analysis
      - count
      - files
      - in_treebank
      - instances
      additionalProperties: false
    Phrase:
      type: object
      properties:
        verdict:
          anyOf:
          - $ref: '#/components/schemas/Verdict'
          - type: 'null'
        number:
          type: integer
        text:
          type: string
        context:
          type:
          - string
          - 'null'
        variants:
          type: array
          description: In the order of the group's patterns.
          items:
            $ref: '#/components/schemas/PhraseVariant'
        others:
          type: array
          description: The instances that now have a third analysis.
          items:
            $ref: '#/components/schemas/PhraseInstance'
      required:
      - context
      - number
      - others
      - text
      - variants
      - verdict
      additionalProperties: false
    PhrasePage:
      type: object
      properties:
        group:
          $ref: '#/components/schemas/GroupHeading'
        phrases:
          type: array
          items:
            $ref: '#/components/schemas/Phrase'
        more:
          type: boolean
      required:
      - group
      - more
      - phrases
      additionalProperties: false
    Preview:
      type: object
      properties:
        sentences:
          type: array
          description: Send these in an action to carry it out.
          items:
            $ref: '#/components/schemas/SentenceChoices'
        changes:
          type: array
          description: Each `instance`, with its `words` before and after.
          items:
            type: object
            additionalProperties: {}
        left:
          type: array
          description: Each `instance` that would be left alone, with the `reason`.
          items:
            type: object
            additionalProperties: {}
        more:
          type: boolean
          description: Whether a further preview will have more, after this one is done.
      required:
      - changes
      - left
      - more
      - sentences
      additionalProperties: false
    RemarkPage:
      type: object
      properties:
        problems:
          type: array
          description: Broken sentences.
          items:
            $ref: '#/components/schemas/Remark'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Remark'
        more:
          type: boolean
      required:
      - more
      - problems
      - warnings
      additionalProperties: false
    ExportNotes:
      type: object
      properties:
        files:
          type: array
          items:
            type: string
        warnings:
          type: array
          description: The edges in DEPS that could not be kept in step for certain.
          items:
            $ref: '#/components/schemas/Remark'
      required:
      - files
      - warnings
      additionalProperties: false
    Log:
      type: object
      properties:
        format:
          type: integer
        review:
          type: string
        decisions:
          type: array
          description: As `treeproof apply` reads them, with author and time.
          items:
            type: object
            additionalProperties: {}
        verdicts:
          type: array
          items:
            type: object
            additionalProperties: {}
        checked_sentences:
          type: array
          description: Of a sample.
          items:
            type: object
            additionalProperties: {}
      required:
      - checked_sentences
      - decisions
      - format
      - review
      - verdicts
      additionalProperties: false
    FullHistory:
      type: object
      properties:
        review:
          type: string
        decisions:
          type: array
          description: Each with its place, author and time, oldest first.
          items:
            type: object
            additionalProperties: {}
        verdicts:
          type: array
          items:
            type: object
            additionalProperties: {}
      required:
      - decisions
      - review
      - verdicts
      additionalProperties: false
    Round:
      type: object
      properties:
        round:
          type: integer
          description: 0 is that of the version that the review began with.
        version:
          type: string
        learned_words:
          type: integer
          description: How many words of the review it has learned from.
        sentences:
          type: integer
          description: Those that it ranked, and whose items are all decided.
        words:
          type: integer
          description: In those sentences, without the arcs that were given.
        errors:
          type: integer
          description: The words among them that were given another head or label.
        accuracy:
          type:
          - number
          - 'null'
          description: The percentage of the other words.
      required:
      - accuracy
      - errors
      - learned_words
      - round
      - sentences
      - version
      - words
      additionalProperties: false
    Rounds:
      type: object
      properties:
        rounds:
          type: array
          items:
            $ref: '#/components/schemas/Round'
        job:
          description: The last one that was started.
          anyOf:
          - $ref: '#/components/schemas/Job'
          - type: 'null'
        needs_treebank:
          type: boolean
          description: Whether the grammar lacks its treebank, which must be sent.
        active:
          type: string
          description: The grammar's active version.
      required:
      - active
      - job
      - needs_treebank
      - rounds
      additionalProperties: false
    NewProfile:
      type: object
      properties:
        name:
          type: string
        id:
          type: string
          description: A hash of its sample.
        words:
          type: integer
        errors:
          type: integer
        confidence:
          type:
          - string
          - 'null'
          description: A key in MISC.
        repair_lead:
          type:
          - number
          - 'null'
        estimate:
          description: If it was made with no corrected copy.
          $ref: '#/components/schemas/Estimate'
        second_opinion_weights:
          type: array
          items:
            type: number
        grammar:
          $ref: '#/components/schemas/GrammarId'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Remark'
      required:
      - confidence
      - errors
      - grammar
      - id
      - name
      - repair_lead
      - warnings
      - words
      additionalProperties: false
    Placement:
      type: object
      properties:
        id:
          type: integer
        form:
          type: string
        role:
          type: string
          enum:
          - subject
          - predicate
          - object
          - complement
          - modifier
          - appended
          - conjunction
          - expletive
          - detached
          description: What the word is in the diagram.
        parent:
          type: integer
          description: A word's id, or 0.
        orientation:
          type: string
          enum:
          - horizontal
          - diagonal
          - vertical
          - gerund
          - bent
          - dashed
          - clause
          description: How it is written.
      required:
      - form
      - id
      - orientation
      - parent
      - role
      additionalProperties: false
    Diagram:
      type: object
      properties:
        sent_id:
          type:
          - string
          - 'null'
        line:
          type: integer
        text:
          type: string
        scheme:
          type: string
          enum:
          - ud
          - stanford
          - spacy
          description: The one that it was read in.
        placements:
          type: array
          description: One for each word that is not punctuation.
          items:
            $ref: '#/components/schemas/Placement'
        notes:
          type: array
          items:
            type: string
        width:
          type: integer
        height:
          type: integer
        svg:
          type: string
          description: Each word's `text` has its `data-id`.
        suspects:
          type: array
          description: The ids of the coloured words.
          items:
            type: integer
        file:
          type: string
          description: Only where several were sent.
      required:
      - height
      - line
      - notes
      - placements
      - scheme
      - sent_id
      - svg
      - text
      - width
      additionalProperties: false
    Diagrams:
      type: object
      properties:
        problems:
          type: array
          description: Sentences that were skipped.
          items:
            $ref: '#/components/schemas/Remark'
        warnings:
          type: array
          description: Remarks on input that was read.
          items:
            $ref: '#/components/schemas/Remark'
        diagrams:
          type: array
          description: In the order of the input.
          items:
            $ref: '#/components/schemas/Diagram'
      required:
      - diagrams
      - problems
      - warnings
      additionalProperties: false
    Agreement:
      type: object
      properties:
        inheritance:
          type: number
        orientation:
          type: number
        role_and_parent:
          type: number
      required:
      - inheritance
      - orientation
      - role_and_parent
      additionalProperties: false
    ComparisonSummary:
      type: object
      properties:
        inheritance:
          type: number
        orientation:
          type: number
        role_and_parent:
          type: number
        sentences:
          type: integer
        words:
          type: integer
        sentence_means:
          $ref: '#/components/schemas/Agreement'
        differing:
          type: integer
      required:
      - differing
      - inheritance
      - orientation
      - role_and_parent
      - sentence_means
      - sentences
      - words
      additionalProperties: false
    AgreementByLength:
      type: object
      properties:
        inheritance:
          type: number
        orientation:
          type: number
        role_and_parent:
          type: number
        sentences:
          type: integer
        words:
          type: integer
        sentence_means:
          $ref: '#/components/schemas/Agreement'
        length:
          type: string
      required:
      - inheritance
      - length
      - orientation
      - role_and_parent
      - sentence_means
      - sentences
      - words
      additionalProperties: false
    ComparedPlacement:
      type: object
      properties:
        diagram:
          type: integer
          description: An index into its side's diagrams.
        id:
          type: integer
        form:
          type: string
        role:
          type: string
          enum:
          - subject
          - predicate
          - object
          - complement
          - modifier
          - appended
          - conjunction
          - expletive
          - detached
          description: What the word is in the diagram.
        parent:
          type: integer
          description: A word's id, or 0.
        orientation:
          type: string
          enum:
          - horizontal
          - diagonal
          - vertical
          - gerund
          - bent
          - dashed
          - clause
          description: How it is written.
      required:
      - diagram
      - form
      - id
      - orientation
      - parent
      - role
      additionalProperties: false
    DifferingWord:
      type: object
      properties:
        first:
          anyOf:
          - $ref: '#/components/schemas/ComparedPlacement'
          - type: 'null'
        second:
          anyOf:
          - $ref: '#/components/schemas/ComparedPlacement'
          - type: 'null'
        inheritance:
          type: boolean
        orientation:
          type: boolean
        role_and_parent:
          type: boolean
      required:
      - first
      - inheritance
      - orientation
      - role_and_parent
      - second
      additionalProperties: false
    Difference:
      type: object
      properties:
        sent_id:
          type:
          - string
          - 'null'
        text:
          type: string
        words:
          type: array
          description: With the measures by which each still agrees.
          items:
            $ref: '#/components/schemas/DifferingWord'
        first:
          type: array
          description: Several, if this parse has divided the text.
          items:
            $ref: '#/components/schemas/Diagram'
        second:
          type: array
          description: Likewise.
          items:
            $ref: '#/components/schemas/Diagram'
      required:
      - first
      - second
      - sent_id
      - text
      - words
      additionalProperties: false
    Comparison:
      type: object
      properties:
        problems:
          type: array
          description: Sentences that were skipped.
          items:
            $ref: '#/components/schemas/Remark'
        warnings:
          type: array
          description: Remarks on input that was read.
          items:
            $ref: '#/components/schemas/Remark'
        summary:
          $ref: '#/components/schemas/ComparisonSummary'
        by_length:
          type: array
          description: Percentages of the words, as in the summary.
          items:
            $ref: '#/components/schemas/AgreementByLength'
        differences:
          type: array
          description: The sentences that differ.
          items:
            $ref: '#/components/schemas/Difference'
      required:
      - by_length
      - differences
      - problems
      - summary
      - warnings
      additionalProperties: false
    BuildSettings:
      type: object
      properties:
        pos:
          type: string
        longest_ngram:
          type: integer
        simulations:
          type: boolean
        contrast:
          type: boolean
        examples:
          type: boolean
        encoder:
          type: string
          description: Only in a grammar that has one.
        label_depth:
          type: string
          description: Only if it was chosen, or SUD was detected.
      required:
      - contrast
      - examples
      - longest_ngram
      - pos
      - simulations
      additionalProperties: false
    ListedGrammar:
      type: object
      properties:
        encoder_summary:
          $ref: '#/components/schemas/EncoderSummary'
        version:
          type: string
        created:
          type: string
          format: date-time
        settings:
          $ref: '#/components/schemas/BuildSettings'
        default_method:
          type: string
        sentences:
          type: integer
        words:
          type: integer
        bytes:
          type: integer
        name:
          type: string
      required:
      - bytes
      - created
      - default_method
      - name
      - sentences
      - settings
      - version
      - words
      additionalProperties: false
    GrammarList:
      type: object
      properties:
        grammars:
          type: array
          items:
            $ref: '#/components/schemas/ListedGrammar'
      required:
      - grammars
      additionalProperties: false
    Profile:
      type: object
      properties:
        name:
          type: string
        id:
          type: string
          description: A hash of its sample.
        words:
          type: integer
        errors:
          type: integer
        confidence:
          type:
          - string
          - 'null'
          description: A key in MISC.
        repair_lead:
          type:
          - number
          - 'null'
        estimate:
          description: If it was made with no corrected copy.
          $ref: '#/components/schemas/Estimate'
        second_opinion_weights:
          type: array
          items:
            type: number
      required:
      - confidence
      - errors
      - id
      - name
      - repair_lead
      - words
      additionalProperties: false
    Version:
      type: object
      properties:
        encoder_summary:
          $ref: '#/components/schemas/EncoderSummary'
        version:
          type: string
        created:
          type: string
          format: date-time
        settings:
          $ref: '#/components/schemas/BuildSettings'
        default_method:
          type: string
        sentences:
          type: integer
        words:
          type: integer
        bytes:
          type: integer
        active:
          type: boolean
      required:
      - active
      - bytes
      - created
      - default_method
      - sentences
      - settings
      - version
      - words
      additionalProperties: false
    Grammar:
      type: object
      properties:
        encoder_summary:
          $ref: '#/components/schemas/EncoderSummary'
        version:
          type: string
        created:
          type: string
          format: date-time
        settings:
          $ref: '#/components/schemas/BuildSettings'
        default_method:
          type: string
        sentences:
          type: integer
        words:
          type: integer
        bytes:
          type: integer
        name:
          type: string
        types:
          type: object
          description: How many types each table of counts holds.
          additionalProperties:
            type: integer
        scheme:
          $ref: '#/components/schemas/Scheme'
        profiles:
          type: array
          items:
            $ref: '#/components/schemas/Profile'
        versions:
          type: array
          items:
            $ref: '#/components/schemas/Version'
        rollback:
          type:
          - string
          - 'null'
          description: The version that it would go back to.
      required:
      - bytes
      - created
      - default_method
      - name
      - profiles
      - scheme
      - sentences
      - settings
      - types
      - version
      - versions
      - words
      additionalProperties: false
    Activation:
      type: object
      properties:
        version:
          type: string
          minLength: 1
      required:
      - version
      additionalProperties: false
    KeptVersion:
      type: object
      properties:
        version:
          type: string
        reason:
          type: string
      required:
      - reason
      - version
      additionalProperties: false
    Collection:
      type: object
      properties:
        name:
          type: string
        deleted:
          type: array
          items:
            type: string
        kept:
          type: array
          items:
            $ref: '#/components/schemas/KeptVersion'
      required:
      - deleted
      - kept
      - name
      additionalProperties: false
    Count:
      type: object
      properties:
        grammar:
          $ref: '#/components/schemas/GrammarId'
        kind:
          type: string
        query:
          type: string
        count:
          type: integer
        simulated:
          type: integer
          description: For an n-gram, in a grammar with simulations.
        arcs:
          type: object
          description: For a pair, by label and the side of the head.
          additionalProperties:
            type: integer
      required:
      - count
      - grammar
      - kind
      - query
      additionalProperties: false
    JobList:
      type: object
      properties:
        jobs:
          type: array
          items:
            $ref: '#/components/schemas/Job'
        workers:
          type: object
          description: How many take builds, and how many bulk work.
          additionalProperties:
            type: integer
      required:
      - jobs
      - workers
      additionalProperties: false
    InceptionMetadata:
      type: object
      properties:
        layer:
          type: string
          example: de.tudarmstadt.ukp.dkpro.core.api.syntax.type.dependency.Dependency
        feature:
          type: string
          example: DependencyType
        projectId:
          type: integer
      required:
      - feature
      - layer
      - projectId
      additionalProperties: true
    InceptionDocument:
      type: object
      properties:
        xmi:
          type: string
      required:
      - xmi
      additionalProperties: true
    InceptionPrediction:
      type: object
      properties:
        metadata:
          $ref: '#/components/schemas/InceptionMetadata'
        typeSystem:
          type: string
        document:
          $ref: '#/components/schemas/InceptionDocument'
      required:
      - document
      - metadata
      - typeSystem
      additionalProperties: true
    InceptionSuggestions:
      type: object
      properties:
        document:
          type: string
          description: XMI, with the predicted arcs.
      required:
      - document
      additionalProperties: false
    InceptionTraining:
      type: object
      properties:
        metadata:
          $ref: '#/components/schemas/InceptionMetadata'
        typeSystem:
          type: string
        documents:
          type: array
          items:
            $ref: '#/components/schemas/InceptionDocument'
      required:
      - documents
      - metadata
      - typeSystem
      additionalProperties: true
    Status:
      type: object
      properties:
        status:
          type: string
      required:
      - status
      additionalProperties: false
    KeyInUse:
      type: object
      properties:
        name:
          type:
          - string
          - 'null'
        scope:
          type:
          - string
          - 'null'
      required:
      - name
      - scope
      additionalProperties: false
  responses:
    REFUSED:
      description: The input or an option is refused.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    DEFAULT_ERROR:
      description: Any other error.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
paths:
  /v1/grammars/{name}/score:
    post:
      parameters:
      - in: query
        name: estimate
        description: The token of an estimate of the parser, in place of a profile.
        schema:
          type: string
          pattern: ^-?[0-9]{1,3}(\.[0-9]{1,3})?(_-?[0-9]{1,3}(\.[0-9]{1,3})?){3,11}$
        required: false
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      - in: query
        name: profile
        description: Calibrate to one parser.
        schema:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
        required: false
      - in: query
        name: method
        description: By default the grammar's own, or wall with a formula.
        schema:
          type: string
          enum:
          - encoder
          - contrast
          - wall
          - all
          - high
          - frequency
          - whole-rule
          - bigram
          - pos-pair
        required: false
      - in: query
        name: formula
        description: How simulations weight all, high and wall.
        schema:
          type: string
          default: '0'
          enum:
          - '0'
          - A
          - B
          - C1.2
          - C1.5
          - C2
          - D
          - E
        required: false
      - in: query
        name: revisions
        description: Those that leave a valid tree, any (with cycles), or none.
        schema:
          type: string
          default: tree
          enum:
          - tree
          - any
          - none
        required: false
      - in: query
        name: alternatives
        description: Give each word so many of its likeliest other analyses.
        schema:
          type: integer
          default: 0
          minimum: 0
          maximum: 10
        required: false
      - in: query
        name: reasons
        description: Give each doubtful word a reason and examples.
        schema:
          type: boolean
          default: false
        required: false
      - in: query
        name: groups
        description: Whether to give consistency groups.
        schema:
          type: boolean
          default: true
        required: false
      - in: query
        name: columns
        description: Besides the arcs, proofread these against the grammar's treebank.
        schema:
          type: array
          items:
            type: string
            pattern: ^(all|arc|subtype|upos|xpos|feats|lemma)(,(all|arc|subtype|upos|xpos|feats|lemma))*$
        required: false
        explode: true
        style: form
      - in: query
        name: top
        description: 'Also list the most suspect words: a number, or a share such as 5%.'
        schema:
          type: string
          pattern: ^([0-9]{1,12}|(100|[0-9]{1,2}(\.[0-9]{1,6})?)%)$
        required: false
      - in: query
        name: threshold
        description: Also list the words with this score or less.
        schema:
          type: number
        required: false
      - in: query
        name: suspects_only
        description: 'With `top` or `threshold`: leave `sentences` and `groups` empty.'
        schema:
          type: boolean
          default: false
        required: false
      - in: query
        name: highlight
        description: In CoNLL-U, add ConlluEditor's highlight comments.
        schema:
          type: boolean
          default: false
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: As JSON; as NDJSON, a sentence a line; or as the input with the results in MISC.
          headers:
            Treeproof-Signature:
              schema:
                type: string
              description: All that the scores depend on.
            Treeproof-Problems:
              schema:
                type: integer
              description: 'With CoNLL-U: how many.'
            Treeproof-Sentences:
              schema:
                type: integer
              description: Likewise, broken or not.
            Treeproof-Warnings:
              schema:
                type: integer
              description: 'With CoNLL-U: how many.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Scores'
            application/x-ndjson:
              schema:
                type: string
            text/x-conllu:
              schema:
                type: string
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Score every attachment, and suggest revisions.
      tags:
      - scores
      requestBody:
        required: true
        description: CoNLL in any format, under any type; uploaded files; or JSON. Gzip works. In a form,
          each file under `second_opinion` is another parser's output.
        content:
          text/plain:
            schema:
              type: string
            example: "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\
              \n"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                second_opinion:
                  type: string
                  format: binary
              required:
              - file
          application/json:
            schema:
              $ref: '#/components/schemas/ParsedSentences'
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/grammars/{name}/repair:
    post:
      parameters:
      - in: query
        name: estimate
        description: The token of an estimate of the parser, in place of a profile.
        schema:
          type: string
          pattern: ^-?[0-9]{1,3}(\.[0-9]{1,3})?(_-?[0-9]{1,3}(\.[0-9]{1,3})?){3,11}$
        required: false
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      - in: query
        name: profile
        description: Calibrate to one parser.
        schema:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
        required: false
      - in: query
        name: rules
        description: Make no change that gives the UD validator a new error.
        schema:
          type: string
          enum:
          - ud
        required: false
      - in: query
        name: lang
        description: For the rules, such as en.
        schema:
          type: string
          pattern: ^[a-z]{2,3}$
        required: false
      - in: query
        name: method
        description: By default the grammar's own.
        schema:
          type: string
          enum:
          - encoder
          - contrast
        required: false
      - in: query
        name: lead
        description: By how much a revision must be likelier. By default it suits the parser.
        schema:
          type: number
          minimum: 0.0
          maximum: 1.0
        required: false
      - in: query
        name: force
        description: Repair input that seems to be in another scheme.
        schema:
          type: boolean
          default: false
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: The repaired file; or, as JSON, the changes and the edges in DEPS to check.
          headers:
            Treeproof-Signature:
              schema:
                type: string
              description: All that the scores depend on.
            Treeproof-Problems:
              schema:
                type: integer
              description: 'With CoNLL-U: how many.'
            Treeproof-Sentences:
              schema:
                type: integer
              description: Likewise, broken or not.
            Treeproof-Warnings:
              schema:
                type: integer
              description: 'With CoNLL-U: how many.'
            Treeproof-Conclusion:
              schema:
                type: string
              description: If the parser was estimated.
          content:
            text/x-conllu:
              schema:
                type: string
            application/json:
              schema:
                $ref: '#/components/schemas/Changes'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Apply the revisions that are sure, and record each in MISC.
      tags:
      - scores
      requestBody:
        required: true
        description: CoNLL in any format, under any type; uploaded files; or JSON. Gzip works. In a form,
          each file under `second_opinion` is another parser's output.
        content:
          text/plain:
            schema:
              type: string
            example: "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\
              \n"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                second_opinion:
                  type: string
                  format: binary
              required:
              - file
          application/json:
            schema:
              $ref: '#/components/schemas/ParsedSentences'
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/grammars/{name}/parse:
    post:
      parameters:
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      - in: query
        name: method
        description: By default the grammar's own.
        schema:
          type: string
          enum:
          - encoder
          - contrast
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: The input as CoNLL-U with its empty cells filled; or, as JSON, the sentences.
          headers:
            Treeproof-Signature:
              schema:
                type: string
              description: All that the scores depend on.
            Treeproof-Problems:
              schema:
                type: integer
              description: 'With CoNLL-U: how many.'
            Treeproof-Sentences:
              schema:
                type: integer
              description: Likewise, broken or not.
            Treeproof-Warnings:
              schema:
                type: integer
              description: 'With CoNLL-U: how many.'
            Treeproof-Words:
              schema:
                type: integer
              description: In the parsed sentences.
            Treeproof-Attached:
              schema:
                type: integer
              description: Got a head or a label.
          content:
            text/x-conllu:
              schema:
                type: string
            application/json:
              schema:
                $ref: '#/components/schemas/Parses'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Give each sentence its tags and its tree, where they are empty.
      tags:
      - scores
      requestBody:
        required: true
        description: CoNLL with empty cells, or plain text with one tokenised sentence on each line. In
          JSON, head and deprel may be null.
        content:
          text/plain:
            schema:
              type: string
            example: "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\
              \n"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
              required:
              - file
          application/json:
            schema:
              $ref: '#/components/schemas/ParsedSentences'
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/grammars/{name}/estimate:
    post:
      parameters:
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      - in: query
        name: method
        description: By default the grammar's own.
        schema:
          type: string
          enum:
          - encoder
          - contrast
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Signature'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Estimate how good a parser is, from the first 30,000 words of its output.
      description: 'Give the `token` as `?estimate=` with each part of a large input. The answer has no
        `estimate`

        if there are under 2,000 words, or the grammar is too old.'
      tags:
      - scores
      requestBody:
        required: true
        description: CoNLL in any format, under any type; uploaded files; or JSON. Gzip works. In a form,
          each file under `second_opinion` is another parser's output.
        content:
          text/plain:
            schema:
              type: string
            example: "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\
              \n"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                second_opinion:
                  type: string
                  format: binary
              required:
              - file
          application/json:
            schema:
              $ref: '#/components/schemas/ParsedSentences'
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/grammars/{name}/signature:
    get:
      parameters:
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      - in: query
        name: profile
        description: Calibrate to one parser.
        schema:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
        required: false
      - in: query
        name: method
        description: By default the grammar's own, or wall with a formula.
        schema:
          type: string
          enum:
          - encoder
          - contrast
          - wall
          - all
          - high
          - frequency
          - whole-rule
          - bigram
          - pos-pair
        required: false
      - in: query
        name: formula
        description: How simulations weight all, high and wall.
        schema:
          type: string
          default: '0'
          enum:
          - '0'
          - A
          - B
          - C1.2
          - C1.5
          - C2
          - D
          - E
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Signature'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Say what scores would rest on, for a client that sends one input in many requests.
      description: Like scoring, this goes on while Redis is down.
      tags:
      - scores
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/consistency:
    post:
      parameters:
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: top
        description: Only so many groups.
        schema:
          type: integer
          minimum: 1
        required: false
      - in: query
        name: instances
        description: How many a variant lists.
        schema:
          type: integer
          default: 100
          minimum: 1
          maximum: 100000
        required: false
      - in: query
        name: longest
        description: The most words in a nucleus.
        schema:
          type: integer
          default: 30
          minimum: 1
          maximum: 60
        required: false
      - in: query
        name: back_off
        description: Compare tags, not words.
        schema:
          type: boolean
          default: false
        required: false
      - in: query
        name: annotators
        description: Whether two files annotate one text. By default that is found out.
        schema:
          type: boolean
        required: false
      - in: query
        name: pos
        description: 'CoNLL: the column of tags.'
        schema:
          type: string
          default: auto
          enum:
          - auto
          - upos
          - xpos
        required: false
      - in: query
        name: possessives
        description: 'Penn: check them too.'
        schema:
          type: boolean
          default: false
        required: false
      - in: query
        name: function_tags
        description: 'Penn: compare them too.'
        schema:
          type: boolean
          default: false
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Groups'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Group the strings that are analysed in different ways, the surest and largest first.
      tags:
      - consistency
      requestBody:
        required: true
        description: Penn trees, or dependency trees as for scoring. In a multipart form, the field `tables`
          may hold head and argument tables.
        content:
          text/plain:
            schema:
              type: string
            example: "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\
              \n"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
              required:
              - file
          application/json:
            schema:
              $ref: '#/components/schemas/ParsedSentences'
  /v1/audits:
    post:
      parameters:
      - in: query
        name: encoder
        description: Also train this pretrained model. It must be one that the server lists.
        schema:
          type: string
        required: false
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: top
        description: So many findings, however suspect they are.
        schema:
          type: integer
          minimum: 1
        required: false
      - in: query
        name: rules
        description: Also run the UD validator's and Udapi's checks.
        schema:
          type: string
          enum:
          - ud
        required: false
      - in: query
        name: lang
        description: For the rules, such as en.
        schema:
          type: string
          pattern: ^[a-z]{2,3}$
        required: false
      - in: query
        name: ignore
        schema:
          type: array
          items:
            type: string
            enum:
            - lemma
            - xpos
            - feats
            description: A column that the model must not read.
        required: false
        explode: true
        style: form
      - in: query
        name: columns
        description: What to proofread. By default arc alone.
        schema:
          type: array
          items:
            type: string
            pattern: ^(all|arc|subtype|upos|xpos|feats|lemma)(,(all|arc|subtype|upos|xpos|feats|lemma))*$
        required: false
        explode: true
        style: form
      - in: query
        name: threshold
        description: Only findings with this score or less.
        schema:
          type: number
          minimum: 0.0
          maximum: 1.0
        required: false
      - in: query
        name: mute
        description: A rule or a kind that is not reported.
        schema:
          type: array
          items:
            type: string
        required: false
        explode: true
        style: form
      - in: query
        name: pos
        description: 'The column of tags: UPOS unless it is empty.'
        schema:
          type: string
          default: auto
          enum:
          - auto
          - upos
          - xpos
        required: false
      - in: query
        name: label_depth
        description: How much of a label counts. SUD is detected.
        schema:
          type: string
          default: auto
          enum:
          - auto
          - base
          - sud
          - full
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '202':
          description: Accepted
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Check a treebank against itself. The job's result is its findings, the most suspect first.
      tags:
      - audits
      requestBody:
        required: true
        description: Files, as for scoring. The job reads them, and fails if they are no treebank.
        content:
          text/plain:
            schema:
              type: string
            example: "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\
              \n"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
              required:
              - file
  /v1/reviews:
    post:
      parameters:
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      - in: query
        name: encoder
        description: Also train this pretrained model. It must be one that the server lists.
        schema:
          type: string
        required: false
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: top
        description: So many findings, however suspect they are.
        schema:
          type: integer
          minimum: 1
        required: false
      - in: query
        name: rules
        description: Also run the UD validator's and Udapi's checks.
        schema:
          type: string
          enum:
          - ud
        required: false
      - in: query
        name: lang
        description: For the rules, such as en.
        schema:
          type: string
          pattern: ^[a-z]{2,3}$
        required: false
      - in: query
        name: ignore
        schema:
          type: array
          items:
            type: string
            enum:
            - lemma
            - xpos
            - feats
            description: A column that the model must not read.
        required: false
        explode: true
        style: form
      - in: query
        name: columns
        description: What to proofread. By default arc alone.
        schema:
          type: array
          items:
            type: string
            pattern: ^(all|arc|subtype|upos|xpos|feats|lemma)(,(all|arc|subtype|upos|xpos|feats|lemma))*$
        required: false
        explode: true
        style: form
      - in: query
        name: threshold
        description: Only findings with this score or less.
        schema:
          type: number
          minimum: 0.0
          maximum: 1.0
        required: false
      - in: query
        name: mute
        description: A rule or a kind that is not reported.
        schema:
          type: array
          items:
            type: string
        required: false
        explode: true
        style: form
      - in: query
        name: pos
        description: 'The column of tags: UPOS unless it is empty.'
        schema:
          type: string
          default: auto
          enum:
          - auto
          - upos
          - xpos
        required: false
      - in: query
        name: label_depth
        description: How much of a label counts. SUD is detected.
        schema:
          type: string
          default: auto
          enum:
          - auto
          - base
          - sud
          - full
        required: false
      - in: query
        name: mode
        description: By default check with a grammar, and audit without.
        schema:
          type: string
          enum:
          - check
          - audit
          - consistency
          - sample
          - parse
        required: false
      - in: query
        name: grammar
        schema:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
        required: false
      - in: query
        name: profile
        schema:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
        required: false
      - in: query
        name: words
        description: About how many a sample has.
        schema:
          type: integer
          default: 2000
          minimum: 1
          maximum: 100000
        required: false
      - in: query
        name: seed
        description: What draws a sample.
        schema:
          type: integer
          default: 0
          minimum: 0
          maximum: 999999998
        required: false
      - in: query
        name: annotators
        description: Whether two files annotate one text. By default their sentences decide.
        schema:
          type: boolean
        required: false
      - in: query
        name: title
        description: By default the name of its file.
        schema:
          type: string
          pattern: ^[^\x00-\x1f\x7f-\x9f]{1,200}$(?!\n)
        required: false
      - in: query
        name: author
        description: By default the name of the API key.
        schema:
          type: string
          pattern: ^[^\x00-\x1f\x7f-\x9f]{1,200}$(?!\n)
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '202':
          description: Accepted
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Review'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: 'Start a review. A job prepares it: ask for the review until its state is ready.'
      tags:
      - reviews
      requestBody:
        required: true
        description: Dependency trees as for scoring, Penn trees, or in mode parse what that takes. In
          a multipart form, the field `treebank` may hold a treebank to learn from, in place of a stored
          grammar, and each file under `second_opinion` another parser's output.
        content:
          text/plain:
            schema:
              type: string
            example: "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\
              \n"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
              required:
              - file
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReviewList'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: List the reviews, each with its progress.
      tags:
      - reviews
  /v1/reviews/{id}:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Review'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: 'Describe a review: its state, its progress and the values of its filters.'
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
    delete:
      responses:
        '204':
          description: No Content
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Delete a review, with its files and all its decisions.
      tags:
      - reviews
  /v1/reviews/{id}/title:
    put:
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Review'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewTitle'
      summary: Give a review another title.
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
  /v1/reviews/{id}/items:
    get:
      parameters:
      - in: query
        name: status
        description: Only items in this state.
        schema:
          type: string
          enum:
          - open
          - skipped
          - kept
          - corrected
        required: false
      - in: query
        name: label
        description: Only words that were uploaded with this label.
        schema:
          type: string
        required: false
      - in: query
        name: change
        description: Only words whose suggestion changes this.
        schema:
          type: string
          enum:
          - label
          - head
          - both
          - tag
          - feats
          - lemma
          - xpos
          - none
        required: false
      - in: query
        name: group
        description: Only words in this consistency group.
        schema:
          type: string
        required: false
      - in: query
        name: after
        description: The first items after this rank.
        schema:
          type: integer
          default: 0
          minimum: 0
          maximum: 999999998
        required: false
      - in: query
        name: before
        description: The last items before this rank.
        schema:
          type: integer
          minimum: 1
          maximum: 999999998
        required: false
      - in: query
        name: limit
        description: So many at most.
        schema:
          type: integer
          default: 50
          minimum: 1
          maximum: 200
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Queue'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Give a part of the queue.
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
  /v1/reviews/{id}/sentences/{sentence}:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReviewedSentence'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Give a sentence as it is after all decisions, with what speaks against it.
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
    - in: path
      name: sentence
      required: true
      schema:
        type: integer
        minimum: 0
  /v1/reviews/{id}/actions/{action}:
    put:
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Action'
      summary: 'Save decisions on words and verdicts on groups: all of them, or none.'
      description: 'A change that would break a tree gets 422, and one that conflicts with a decision
        made

        since the named version gets 409.'
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
    - in: path
      name: action
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: my-first
      description: An id that the sender makes up, so that sending it twice does it once.
      required: true
    delete:
      parameters:
      - in: query
        name: author
        description: By default the name of the API key.
        schema:
          type: string
          pattern: ^[^\x00-\x1f\x7f-\x9f]{1,200}$(?!\n)
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Undo an action, unless a later one has decided on the same word or depends on it.
      tags:
      - reviews
  /v1/reviews/{id}/claims/{holder}:
    put:
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ClaimOutcome'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewClaim'
      summary: Say which sentence or group you are working on, and learn where the others are.
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
    - in: path
      name: holder
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: my-tab
      description: A name that the sender makes up for itself. It has one claim at a time.
      required: true
    delete:
      responses:
        '204':
          description: No Content
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Give up a claim before it expires.
      tags:
      - reviews
  /v1/reviews/{id}/groups:
    get:
      parameters:
      - in: query
        name: page
        description: Ask for the next while the answer says `more`.
        schema:
          type: integer
          default: 1
          minimum: 1
          maximum: 999999998
        required: false
      - in: query
        name: around
        description: In place of `page`, the one that has this group.
        schema:
          type: string
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GroupPage'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: List the consistency groups, with their verdicts.
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
  /v1/reviews/{id}/groups/{group}:
    get:
      parameters:
      - in: query
        name: page
        description: Ask for the next while the answer says `more`.
        schema:
          type: integer
          default: 1
          minimum: 1
          maximum: 999999998
        required: false
      - in: query
        name: instances
        description: How many a variant lists.
        schema:
          type: integer
          default: 20
          minimum: 1
          maximum: 100000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PhrasePage'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Give a group's phrases, each with its two variants, as the trees are after all decisions.
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
    - in: path
      name: group
      schema:
        type: string
      example: g-5be1c0d2
      required: true
  /v1/reviews/{id}/groups/{group}/preview:
    get:
      parameters:
      - in: query
        name: variant
        description: Which of the group's patterns is right.
        schema:
          type: string
          enum:
          - first
          - second
        required: true
      - in: query
        name: phrase
        description: Only the instances of this phrase.
        schema:
          type: integer
          minimum: 1
          maximum: 999999998
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Preview'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Say what it would change to give every instance of a dependency group one variant.
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
    - in: path
      name: group
      schema:
        type: string
      example: g-5be1c0d2
      required: true
  /v1/reviews/{id}/problems:
    get:
      parameters:
      - in: query
        name: page
        description: Ask for the next while the answer says `more`.
        schema:
          type: integer
          default: 1
          minimum: 1
          maximum: 999999998
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RemarkPage'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: List the broken sentences of the upload, and the warnings.
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
  /v1/reviews/{id}/export:
    get:
      parameters:
      - in: query
        name: file
        description: Only this one of the review's `files`.
        schema:
          type: string
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: The file, or a zip archive of several. As JSON, only what is left to check in DEPS.
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                $ref: '#/components/schemas/ExportNotes'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Download the upload, with the decided cells and the DEPS that mirror them changed.
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
  /v1/reviews/{id}/log:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Log'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Give the decisions with their authors, as `treeproof apply` reads them.
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
  /v1/reviews/{id}/history:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FullHistory'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Give every decision and verdict, also those that were replaced or agreed with.
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
  /v1/reviews/{id}/rounds:
    post:
      parameters:
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '202':
          description: Accepted
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: 'Learn from the corrections: build a version that is not active, and rank the rest again.'
      tags:
      - reviews
      requestBody:
        required: false
        description: The grammar's treebank, if the grammar does not hold it.
        content:
          text/plain:
            schema:
              type: string
            example: "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\
              \n"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
              required:
              - file
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Rounds'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: List the rounds of learning, each with the accuracy on the sentences finished in it.
      tags:
      - reviews
  /v1/reviews/{id}/profiles/{profile}:
    put:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NewProfile'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Make a profile of the grammar from the checked sentences of a sample.
      tags:
      - reviews
    parameters:
    - in: path
      name: id
      schema:
        type: string
        pattern: ^r-[0-9a-f]{16}$
      example: r-0123456789abcdef
      required: true
    - in: path
      name: profile
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: my-parser
      required: true
  /v1/diagrams:
    post:
      parameters:
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      - in: query
        name: scheme
        description: By default it is detected.
        schema:
          type: string
          enum:
          - ud
          - stanford
          - spacy
        required: false
      - in: query
        name: format
        description: By default the Accept header decides.
        schema:
          type: string
          enum:
          - json
          - svg
          - html
        required: false
      - in: query
        name: standalone
        description: False leaves out the one style element, for a page with a strict policy.
        schema:
          type: boolean
          default: true
        required: false
      - in: query
        name: grammar
        description: Colour the words that it doubts.
        schema:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
        required: false
      - in: query
        name: method
        description: With a grammar. By default its own.
        schema:
          type: string
          enum:
          - encoder
          - contrast
          - wall
          - all
          - high
          - frequency
          - whole-rule
          - bigram
          - pos-pair
        required: false
      - in: query
        name: profile
        description: With a grammar.
        schema:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: As JSON, as one SVG, or as a page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Diagrams'
            image/svg+xml:
              schema:
                type: string
            text/html:
              schema:
                type: string
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Draw each sentence of an English parse.
      tags:
      - diagrams
      requestBody:
        required: true
        description: CoNLL in any format, under any type; uploaded files; or JSON. Gzip works.
        content:
          text/plain:
            schema:
              type: string
            example: "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\
              \n"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
              required:
              - file
          application/json:
            schema:
              $ref: '#/components/schemas/ParsedSentences'
  /v1/comparisons:
    post:
      parameters:
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: first_scheme
        description: By default it is detected.
        schema:
          type: string
          enum:
          - ud
          - stanford
          - spacy
        required: false
      - in: query
        name: second_scheme
        description: By default it is detected.
        schema:
          type: string
          enum:
          - ud
          - stanford
          - spacy
        required: false
      - in: query
        name: format
        description: By default the Accept header decides.
        schema:
          type: string
          enum:
          - json
          - html
        required: false
      - in: query
        name: top
        description: List only so many, those that differ most.
        schema:
          type: integer
          minimum: 0
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: As JSON, or as a page with the differing sentences side by side.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Comparison'
            text/html:
              schema:
                type: string
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Compare two parses of one text by their diagrams, in the same scheme or not.
      tags:
      - diagrams
      requestBody:
        required: true
        description: Two parses of the same text. Their tokens and sentences may differ.
        content:
          multipart/form-data:
            schema:
              type: object
              properties:
                first:
                  type: string
                  format: binary
                second:
                  type: string
                  format: binary
              required:
              - first
              - second
  /v1/grammars:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GrammarList'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: List the grammars, each with its active version.
      tags:
      - grammars
  /v1/grammars/{name}:
    get:
      parameters:
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Grammar'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Describe a grammar and list its versions.
      tags:
      - grammars
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
    delete:
      parameters:
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '204':
          description: No Content
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Delete a grammar with all its versions, or one version that is not active.
      tags:
      - grammars
  /v1/grammars/{name}/builds:
    post:
      parameters:
      - in: query
        name: encoder
        description: Also train this pretrained model. It must be one that the server lists.
        schema:
          type: string
        required: false
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: simulations
        description: The formulas need them.
        schema:
          type: boolean
          default: false
        required: false
      - in: query
        name: contrast
        description: Train the contrast model.
        schema:
          type: boolean
          default: true
        required: false
      - in: query
        name: examples
        description: Keep the treebank's sentences, to show as examples.
        schema:
          type: boolean
          default: true
        required: false
      - in: query
        name: pos
        description: 'The column of tags: UPOS unless it is empty.'
        schema:
          type: string
          default: auto
          enum:
          - auto
          - upos
          - xpos
        required: false
      - in: query
        name: label_depth
        description: How much of a label counts. SUD is detected.
        schema:
          type: string
          default: auto
          enum:
          - auto
          - base
          - sud
          - full
        required: false
      - in: query
        name: longest_ngram
        schema:
          type: integer
          default: 10
          minimum: 3
          maximum: 20
        required: false
      - in: query
        name: gate
        description: Activate the version only if this method finds the errors of a held-out parse as
          well as with the active one. Send a form, with the files `gate_parse` and `gate_gold`.
        schema:
          type: string
          enum:
          - encoder
          - contrast
          - wall
          - all
          - high
          - frequency
          - whole-rule
          - bigram
          - pos-pair
        required: false
      - in: query
        name: tolerance
        description: The points of average precision that the gate lets a version lose.
        schema:
          type: number
          minimum: 0.0
          maximum: 100.0
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '202':
          description: Accepted
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Build a grammar from a treebank. When the job has finished, its version is active.
      tags:
      - grammars
      requestBody:
        required: true
        description: Files, as for scoring. The job reads them, and fails if they are no treebank.
        content:
          text/plain:
            schema:
              type: string
            example: "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\
              \n"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
              required:
              - file
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/grammars/{name}/scorings:
    post:
      parameters:
      - in: query
        name: estimate
        description: The token of an estimate of the parser, in place of a profile.
        schema:
          type: string
          pattern: ^-?[0-9]{1,3}(\.[0-9]{1,3})?(_-?[0-9]{1,3}(\.[0-9]{1,3})?){3,11}$
        required: false
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      - in: query
        name: profile
        description: Calibrate to one parser.
        schema:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
        required: false
      - in: query
        name: method
        description: By default the grammar's own, or wall with a formula.
        schema:
          type: string
          enum:
          - encoder
          - contrast
          - wall
          - all
          - high
          - frequency
          - whole-rule
          - bigram
          - pos-pair
        required: false
      - in: query
        name: formula
        description: How simulations weight all, high and wall.
        schema:
          type: string
          default: '0'
          enum:
          - '0'
          - A
          - B
          - C1.2
          - C1.5
          - C2
          - D
          - E
        required: false
      - in: query
        name: revisions
        description: Those that leave a valid tree, any (with cycles), or none.
        schema:
          type: string
          default: tree
          enum:
          - tree
          - any
          - none
        required: false
      - in: query
        name: alternatives
        description: Give each word so many of its likeliest other analyses.
        schema:
          type: integer
          default: 0
          minimum: 0
          maximum: 10
        required: false
      - in: query
        name: reasons
        description: Give each doubtful word a reason and examples.
        schema:
          type: boolean
          default: false
        required: false
      - in: query
        name: groups
        description: Whether to give consistency groups.
        schema:
          type: boolean
          default: true
        required: false
      - in: query
        name: columns
        description: Besides the arcs, proofread these against the grammar's treebank.
        schema:
          type: array
          items:
            type: string
            pattern: ^(all|arc|subtype|upos|xpos|feats|lemma)(,(all|arc|subtype|upos|xpos|feats|lemma))*$
        required: false
        explode: true
        style: form
      - in: query
        name: format
        description: Of the result.
        schema:
          type: string
          default: ndjson
          enum:
          - ndjson
          - json
          - conllu
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '202':
          description: Accepted
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Score a large corpus on all workers. The job's result is what `score` would answer.
      tags:
      - grammars
      requestBody:
        required: true
        description: CoNLL or JSON, as for scoring. The job reads it, and fails if it is no parse. In
          a form, each file under `second_opinion` is another parser's output.
        content:
          text/plain:
            schema:
              type: string
            example: "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\
              \n"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                second_opinion:
                  type: string
                  format: binary
              required:
              - file
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/grammars/{name}/parsings:
    post:
      parameters:
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      - in: query
        name: method
        description: By default the grammar's own.
        schema:
          type: string
          enum:
          - encoder
          - contrast
        required: false
      - in: query
        name: format
        description: Of the job's result.
        schema:
          type: string
          default: conllu
          enum:
          - conllu
          - json
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '202':
          description: Accepted
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Parse a large corpus. The job's result is what `parse` would answer.
      tags:
      - grammars
      requestBody:
        required: true
        description: CoNLL with empty cells, or plain text with one tokenised sentence on each line. The
          job reads it.
        content:
          text/plain:
            schema:
              type: string
            example: "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\
              \n"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
              required:
              - file
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/grammars/{name}/active:
    put:
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Grammar'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Activation'
      summary: Make a version the active one.
      tags:
      - grammars
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/grammars/{name}/rollback:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Grammar'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Go back to the version that was active before.
      tags:
      - grammars
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/grammars/{name}/collect:
    post:
      parameters:
      - in: query
        name: keep
        description: So many of the versions that were active last.
        schema:
          type: integer
          default: 3
          minimum: 2
        required: false
      - in: query
        name: dry_run
        description: Delete nothing.
        schema:
          type: boolean
          default: false
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Collection'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Delete old versions, but never the active one, the rollback target or one in use.
      tags:
      - grammars
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/grammars/{name}/counts:
    get:
      parameters:
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      - in: query
        name: ngram
        description: Such as `START det:DET NOUN-H`.
        schema:
          type: string
        required: false
      - in: query
        name: rule
        description: Such as `nsubj -> det:DET NOUN-H`.
        schema:
          type: string
        required: false
      - in: query
        name: subrule
        description: As a rule; `NOUN-H -> …` counts by head tag.
        schema:
          type: string
        required: false
      - in: query
        name: bigram
        description: As a subrule, with two elements.
        schema:
          type: string
        required: false
      - in: query
        name: pair
        description: Two tags, the left one first, such as `DET NOUN`.
        schema:
          type: string
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Count'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Look up an n-gram, rule, subrule, bigram or POS pair.
      tags:
      - grammars
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/grammars/{name}/export:
    get:
      parameters:
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Download a version as one file.
      tags:
      - grammars
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/grammars/{name}/import:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Grammar'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Verify an exported grammar, store it and make it active.
      tags:
      - grammars
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/grammars/{name}/profiles/{profile}:
    put:
      parameters:
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      - in: query
        name: confidence
        description: The key in MISC of the parser's own confidence. By default it is found.
        schema:
          type: string
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NewProfile'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Fit the probabilities and the repair threshold to one parser.
      description: Without the file `gold`, the parser is estimated from its output alone.
      tags:
      - grammars
      requestBody:
        required: true
        description: One parser's output, and if possible its corrected copy. In a form, each file under
          `second_opinion` is another parser's output.
        content:
          multipart/form-data:
            schema:
              type: object
              properties:
                parse:
                  type: string
                  format: binary
                gold:
                  type: string
                  format: binary
                second_opinion:
                  type: string
                  format: binary
              required:
              - parse
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
    - in: path
      name: profile
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: my-parser
      required: true
    delete:
      parameters:
      - in: query
        name: version
        description: A version other than the active one.
        schema:
          type: string
          minLength: 1
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '204':
          description: No Content
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Delete a version's profile.
      tags:
      - grammars
  /v1/projections:
    post:
      parameters:
      - in: query
        name: encoder
        description: Also train this pretrained model. It must be one that the server lists.
        schema:
          type: string
        required: false
      - in: query
        name: encoding
        description: Of text that is not Unicode, such as latin-1.
        schema:
          type: string
        required: false
      - in: query
        name: rules
        description: A shipped rule pack. By default ud, or the one sent.
        schema:
          type: string
          enum:
          - ud
          - pl
        required: false
      - in: query
        name: skip
        schema:
          type: array
          items:
            type: string
            enum:
            - weights
            - em
            - labels
            - corrections
            - reattachment
            - repair
            description: A stage to leave out.
        required: false
        explode: true
        style: form
      - in: query
        name: k
        description: How many of each sentence's best trees EM selection learns from.
        schema:
          type: integer
          default: 10
          minimum: 1
          maximum: 100
        required: false
      - in: query
        name: types
        description: What the type of an arc is made of.
        schema:
          type: string
          default: tags
          enum:
          - tags
          - lemmas
        required: false
      - in: query
        name: filter
        description: Drop the poor trees.
        schema:
          type: boolean
          default: false
        required: false
      - in: query
        name: min_confidence
        description: Filter, and drop the trees below this.
        schema:
          type: number
          minimum: 0.0
          maximum: 1.0
        required: false
      - in: query
        name: count_from
        description: The index of a first word in the links.
        schema:
          type: integer
          enum:
          - 0
          - 1
        required: false
      - in: query
        name: swapped
        description: The alignment whose links are target-source.
        schema:
          type: string
          enum:
          - forward
          - reverse
          - both
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '202':
          description: Accepted
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Project trees onto their translations. The job's result is the new treebank, as CoNLL-U.
      tags:
      - projections
      requestBody:
        required: true
        description: Source trees and their tagged translations. The other files are optional.
        content:
          multipart/form-data:
            schema:
              type: object
              properties:
                source:
                  type: string
                  format: binary
                target:
                  type: string
                  format: binary
                forward:
                  type: string
                  format: binary
                reverse:
                  type: string
                  format: binary
                rules:
                  type: string
                  format: binary
                valency:
                  type: string
                  format: binary
                gold:
                  type: string
                  format: binary
              required:
              - source
              - target
  /v1/jobs:
    get:
      parameters:
      - in: query
        name: state
        description: Only the jobs in this state.
        schema:
          type: string
          enum:
          - queued
          - running
          - finished
          - failed
          - cancelled
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 100
          minimum: 1
          maximum: 1000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/REFUSED'
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobList'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: List the jobs of the last week, the newest first.
      tags:
      - jobs
  /v1/jobs/{id}:
    delete:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Stop a job, or delete the result of one that has finished.
      tags:
      - jobs
    parameters:
    - in: path
      name: id
      required: true
      schema:
        type: string
        minLength: 1
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Say how far a job has come, and at its end its result or its error.
      tags:
      - jobs
  /v1/jobs/{id}/result:
    get:
      responses:
        '200':
          description: JSON; CoNLL-U from a job that makes trees; or from a scoring, the format that it
            named.
          content:
            application/json:
              schema:
                type: object
            text/x-conllu:
              schema:
                type: string
            application/x-ndjson:
              schema:
                type: string
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Download the whole result of a finished job.
      tags:
      - jobs
    parameters:
    - in: path
      name: id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/inception/{name}/predict:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InceptionSuggestions'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Suggest revisions and missing arcs, by the project's own grammar or else by the named one.
      tags:
      - inception
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/InceptionPrediction'
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /v1/inception/{name}/train:
    post:
      responses:
        '204':
          description: No Content
          headers:
            Location:
              schema:
                type: string
              description: A job.
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Start to build the project's own grammar, inception-PROJECT-NAME. 429 while that goes on.
      tags:
      - inception
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/InceptionTraining'
    parameters:
    - in: path
      name: name
      schema:
        type: string
        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
      example: example
      required: true
  /healthz:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Status'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Say that the process is alive.
      tags:
      - status
  /readyz:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Status'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Say that the kernels are loaded.
      description: 'No request is answered before they are. The service stays ready while Redis is down,
        since it

        goes on scoring with the grammars that it holds.'
      tags:
      - status
  /v1/key:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/KeyInUse'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: Name the API key that came with this request.
      tags:
      - status
tags:
- name: scores
  description: Check parses.
- name: consistency
  description: Find contradictions.
- name: audits
  description: Proofread a treebank.
- name: reviews
  description: Decide on suspect words.
- name: diagrams
  description: Reed-Kellogg diagrams.
- name: grammars
  description: Build and manage grammars.
- name: projections
  description: Make a first treebank.
- name: jobs
  description: Follow long work.
- name: inception
  description: For INCEpTION.
- name: status
  description: Probes.
openapi: 3.1.0
