/*! Lotloop's pages are built from web/src. They include Preact: Copyright (c) 2015-present Jason Miller, MIT License. */
import { render } from "preact";
import { Board } from "./board/Board";
import type { PageData } from "./data";
import { Report } from "./parts/Report";
import { PlanFile } from "./plan/PlanPage";
import { Room } from "./room/Room";
import "./styles/page.css";
import "./styles/tables.css";
import "./styles/gantt.css";
import "./styles/board.css";
import "./styles/print.css";

function Page({ data }: { data: PageData }) {
  switch (data.kind) {
    case "report":
      return <Report heading={data.heading} sections={data.sections} />;
    case "plan":
      return <PlanFile data={data} sections={data.sections} />;
    case "board":
      return <Board first={data.board} />;
    case "room":
      return <Room first={data.room} hasToken={data.has_token} refusal={data.refusal} />;
  }
}

render(<Page data={JSON.parse(document.getElementById("data")!.textContent)} />, document.getElementById("page")!);
