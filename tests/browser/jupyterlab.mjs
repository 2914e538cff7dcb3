// Works through the tour in JupyterLab, in Chromium, as a user would: reads a CSV file, plots it,
// writes a file, stops at a breakpoint and reads a local. `tools/dev browser` runs this.

import assert from 'node:assert/strict';
import {execFileSync, spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import readline from 'node:readline';

import {chromium} from 'playwright-core';

const [EXAMPLES, TARRY, PICTURE] = process.argv.slice(2);
const PATIENCE = 120000;
// The tour's cells of code.
const [READ, PLOT, TAKINGS, WRITE, PROFILE] = [0, 1, 2, 3, 4];

const home = fs.mkdtempSync(path.join(os.tmpdir(), 'tarry-browser-'));
const folder = path.join(home, 'work');

function put(file, text) {
  fs.mkdirSync(path.dirname(file), {recursive: true});
  fs.writeFileSync(file, text);
}

// Without its saved outputs, so that all that the page shows has come from the kernel.
function copyTour() {
  const tour = JSON.parse(fs.readFileSync(path.join(EXAMPLES, 'tour.ipynb')));
  for (const cell of tour.cells.filter((each) => each.cell_type === 'code')) {
    Object.assign(cell, {outputs: [], execution_count: null});
  }
  put(path.join(folder, 'tour.ipynb'), JSON.stringify(tour));
  fs.copyFileSync(path.join(EXAMPLES, 'sales.csv'), path.join(folder, 'sales.csv'));
}

function startLab() {
  const env = {PATH: process.env.PATH, HOME: home};
  execFileSync(TARRY, ['kernel', 'install'], {env});
  for (const [plugin, settings] of [
    ['apputils-extension/notification', {fetchNews: 'false', checkForUpdates: false}],
    ['notebook-extension/tracker', {windowingMode: 'none'}],
  ]) {
    put(path.join(home, `.jupyter/lab/user-settings/@jupyterlab/${plugin}.jupyterlab-settings`),
        JSON.stringify(settings));
  }
  // These flags also keep it from asking any other machine for news or for extensions.
  return spawn('jupyter-lab', [
    '--no-browser', '--allow-root', '--ip=127.0.0.1', '--LabApp.news_url=None',
    '--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate',
    '--LabApp.extension_manager=readonly',
  ], {cwd: folder, env, stdio: ['ignore', 'ignore', 'pipe']});
}

function addressOf(lab) {
  return new Promise((resolve, reject) => {
    let log = '';
    lab.on('error', reject).on('exit', () => reject(new Error(`JupyterLab ended:\n${log}`)));
    readline.createInterface(lab.stderr).on('line', (line) => {
      log += line + '\n';
      const found = line.match(/(http:\/\/127\.0\.0\.1:\d+\/lab)(\?token=\w+)/);
      if (found) resolve(`${found[1]}/tree/tour.ipynb${found[2]}`);
    });
  });
}

async function workThroughTour(page) {
  const cell = (index) => page.locator('.jp-Notebook .jp-CodeCell').nth(index);
  const output = (index) => cell(index).locator('.jp-OutputArea');
  const run = async (index) => {
    await cell(index).locator('.jp-InputPrompt').click();
    await page.keyboard.press('Control+Enter');
  };
  const awaitCount = (index, count) =>
    cell(index).locator('.jp-InputPrompt', {hasText: `[${count}]`}).waitFor();
  const awaitVariable = (name, value) => page.locator('.jp-DebuggerVariables .jp-TreeItem')
      .filter({has: page.locator(`.jp-DebuggerVariables-name:text-is("${name}")`), hasText: value})
      .waitFor();
  const awaitLine = (text) =>
    cell(TAKINGS).locator('.jp-DebuggerEditor-highlight', {hasText: text}).waitFor();
  const step = (what) => console.log(what);

  step('reads and plots a CSV file');
  await page.getByText('Tarry | Idle').waitFor();
  await page.keyboard.press('Control+b');  // Hides the list of files.
  await run(READ);
  await output(READ).getByRole('cell', {name: 'Library'}).waitFor();
  await run(PLOT);
  const drawing = await output(PLOT).locator('img').getAttribute('src');
  assert.match(decodeURIComponent(drawing), /Cups sold[^]*Harbour/);

  step('writes a file');
  await run(TAKINGS);
  await run(WRITE);
  await awaitCount(WRITE, 4);
  const sales = fs.readFileSync(path.join(folder, 'sales.csv'), 'utf8').trim().split('\n');
  const harbour = sales.map((line) => line.split(',')).filter((row) => row[1] === 'Harbour');
  const total = harbour.reduce((sum, [, , cups, price]) => sum + cups * price, 0);
  assert.match(fs.readFileSync(path.join(folder, 'takings.csv'), 'utf8'),
               new RegExp(`^shop,takings\\s+Harbour,${total}\\b`));

  step('profiles');
  await run(PROFILE);
  await output(PROFILE).getByRole('cell', {name: 'cups-of'}).first().waitFor();

  step('lists the globals');
  await page.locator('.jp-DebuggerBugButton').click();
  await awaitVariable('takings', '#<procedure takings>');

  step('stops at a breakpoint in a cell that ran before, and shows the locals');
  await cell(TAKINGS).locator('.cm-breakpoint-gutter > .cm-gutterElement').last().click();
  await page.locator('.jp-DebuggerBreakpoint').waitFor();
  await run(WRITE);
  await awaitVariable('cups', harbour[0][2]);
  await awaitLine('(* cups price)');
  const frames = await page.locator('.jp-DebuggerCallstackFrame-name').allTextContents();
  assert.deepEqual(frames.slice(0, 2), ['takings', 'total-of']);
  await page.locator('.jp-DebuggerCallstackFrame-location', {hasText: 'Cell [3]'}).waitFor();

  step('continues to the next row');
  await page.keyboard.press('F9');
  await awaitVariable('cups', harbour[1][2]);
  if (PICTURE) {
    await cell(PLOT).evaluate((element) => element.scrollIntoView());
    await page.mouse.move(0, 0);
    await page.screenshot({path: PICTURE});
  }

  step('steps back');
  await page.getByTitle('Evaluate Code').click();
  await page.locator('.jp-CodeConsole-promptCell .cm-content').fill(',back');
  await page.keyboard.press('Shift+Enter');
  await awaitLine('(price (hash-table-ref');
  await page.keyboard.press('F10');
  await awaitLine('(* cups price)');

  step('steps over to the next call, and finishes when the debugger is switched off');
  await page.keyboard.press('F10');
  await awaitLine('(let ((cups');
  await page.locator('.jp-DebuggerBugButton').click();
  await awaitCount(WRITE, 6);
  await output(WRITE).getByRole('cell', {name: 'Station'}).waitFor();
}

copyTour();
const lab = startLab();
let browser;
try {
  const address = await addressOf(lab);
  browser = await chromium.launch({executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium'});
  const page = await browser.newPage({viewport: {width: 1200, height: 800}});
  page.setDefaultTimeout(PATIENCE);
  await page.goto(address);
  await workThroughTour(page).catch(async (error) => {
    await page.screenshot({path: path.join(home, 'failure.png')});
    console.error(`The page is in ${home}/failure.png`);
    throw error;
  });
} finally {
  await browser?.close();
  if (lab.kill()) await once(lab, 'exit');
}
fs.rmSync(home, {recursive: true});
console.log('passed');
