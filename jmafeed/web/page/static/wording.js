// The reader's language and time zone, and how values are written in them.

import { parameter } from "./address.js";

export const UNKNOWN = "–";
export const DAY_MS = 86400e3;
const JST_MS = 9 * 3600e3;

export function language() {
  return (parameter("language") || navigator.language).startsWith("ja") ? "ja" : "en";
}

export const zone = () => (parameter("time-zone") === "UTC" ? "UTC" : "JST");
export const say = (english, japanese) => (language() === "ja" ? japanese : english);

/** `2024-01-01 16:10:22` in the reader's zone, without the zone. */
export function toSecond(time) {
  if (!time) return UNKNOWN;
  const shift = zone() === "JST" ? JST_MS : 0;
  return new Date(new Date(time).getTime() + shift).toISOString().slice(0, 19).replace("T", " ");
}

export const toMinute = (time) => toSecond(time).slice(0, 16);
export const timeOfDay = (time) => toSecond(time).slice(-8);
export const zoned = (heading) => `${heading} (${zone()})`;

/** `finest` is the smallest unit to use, with its length in seconds. */
export function ago(time, finest = ["second", 1]) {
  const seconds = Math.max(0, (Date.now() - new Date(time)) / 1000);
  const units = [
    ["year", 365.25 * 86400],
    ["day", 86400],
    ["hour", 3600],
    ["minute", 60],
  ];
  const [unit, length] = units.find(([, each]) => seconds >= 2 * each) ?? finest;
  const words = new Intl.RelativeTimeFormat(language(), { numeric: "auto" });
  return words.format(-Math.floor(seconds / length), unit);
}

export const fixed = (value, digits) => value?.toFixed(digits).replace("-", "−") ?? UNKNOWN;
export const count = (value) => value?.toLocaleString("en") ?? UNKNOWN;

const TERMS = {
  early: ["Early warning", "緊急地震速報"],
  rapid: ["Rapid", "速報値"],
  reviewed: ["Reviewed", "更新値"],
  provisional: ["Provisional", "暫定値"],
  final: ["Final", "確定値"],
  eruption: ["Eruption", "噴火"],
  artificial: ["Artificial", "人工地震"],
  low_frequency: ["Low-frequency", "低周波地震"],
  listed: ["Listed", "掲載"],
  merged: ["Merged", "統合"],
  cancelled: ["Cancelled", "取消"],
  superseded: ["Superseded", "カタログで置換"],
  accepted: ["Accepted", "受理"],
  ignored: ["Ignored", "対象外"],
  rejected: ["Rejected", "不受理"],
  "1hour": ["1 hour", "1時間"],
  "1day": ["1 day", "1日"],
  "1week": ["1 week", "1週間"],
  "3month": ["3 months", "3か月"],
  "1year": ["1 year", "1年"],
  "3year": ["3 years", "3年"],
};

/** A word of the catalog's vocabulary. */
export const term = (word) =>
  Object.hasOwn(TERMS, word) ? say(...TERMS[word]) : (word ?? UNKNOWN);
