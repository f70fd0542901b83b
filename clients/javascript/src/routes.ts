/** The types of each route, such as "GET /v1/jobs/{id}". schema.ts is generated from openapi.yaml. */

import type { components, paths } from "./schema.js";

export type Schemas = components["schemas"];

type Verb = "get" | "post" | "put" | "patch" | "delete";

export type Route = {
  [P in keyof paths]: {
    [V in Verb]: paths[P][V] extends { responses: unknown } ? `${Uppercase<V>} ${P}` : never;
  }[Verb];
}[keyof paths];

type Operation<R> = R extends `${infer V} ${infer P extends keyof paths}`
  ? paths[P][Lowercase<V> & Verb]
  : never;

export type Query<R extends Route> =
  Operation<R> extends { parameters: { query?: infer Q } }
    ? [NonNullable<Q>] extends [never]
      ? {}
      : NonNullable<Q>
    : {};

type Success<R> =
  Operation<R> extends { responses: infer A } ? A[keyof A & (200 | 201 | 202 | 204)] : never;

export type Answer<R extends Route> =
  Success<R> extends { content: { "application/json": infer Json } } ? Json : void;
