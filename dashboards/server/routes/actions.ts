import { listActions, readAction } from "../../../analytics/actions/actions.ts";
import { ACTION_STATES, type ActionPage } from "../../../analytics/actions/shapes.ts";
import { scopeOf } from "../../../analytics/queries/scope.ts";
import { changeAction, closeAction, openAction } from "../../../store/actions.ts";
import { found } from "../refusal.ts";
import { jsonOf, paging, queryOf, several, text } from "../request.ts";
import { type Call, EVIDENCE, logAlso, REVIEWER, type Route, route } from "../route.ts";

const actionQuery = { state: several(ACTION_STATES), driver: text, finding: text, ...paging };

const pageOf = async ({ store, lens }: Call, action: { id: string } | undefined): Promise<ActionPage> =>
  found(action && (await readAction(store, lens, action.id)), "action");

export const ACTION_ROUTES: Route[] = [
  route("GET /api/actions", EVIDENCE, ({ c, store, lens }) => listActions(store, lens, queryOf(c, actionQuery))),

  route("POST /api/actions", REVIEWER, async (call) => {
    const action = await openAction(call.store, call.user.name, await jsonOf(call.c));
    logAlso(call.c, action.id);
    return pageOf(call, action);
  }),

  route("GET /api/actions/:id", EVIDENCE, (call) => pageOf(call, call)),

  route("POST /api/actions/:id", REVIEWER, async (call) =>
    pageOf(call, await changeAction(call.store, call.user.name, call.id, await jsonOf(call.c))),
  ),

  route("POST /api/actions/:id/closure", REVIEWER, async (call) => {
    const { c, store, lens, user, id } = call;
    const { zone } = (await scopeOf(store, lens)).selection;
    return pageOf(call, await closeAction(store, user.name, id, await jsonOf(c), zone));
  }),
];
