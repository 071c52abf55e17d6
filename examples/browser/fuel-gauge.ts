/** `<fuel-gauge capacity="100">` shows how much fuel is left, and has a button that burns 30 kg. */
export class FuelGauge extends HTMLElement {
  #fuel = 0;
  readonly #root = this.attachShadow({ mode: 'open' });

  connectedCallback(): void {
    this.#fuel = Number(this.getAttribute('capacity'));
    this.#root.innerHTML = '<output></output> <button>Burn</button>';
    this.#root.querySelector('button')!.addEventListener('click', () => this.#burn(30));
    this.#render();
  }

  #burn(mass: number): void {
    this.#fuel = Math.max(this.#fuel - mass, 0);
    if (this.#fuel === 0) this.dispatchEvent(new CustomEvent('empty', { detail: { lastBurn: mass } }));
    // Like most components, it draws a moment later.
    setTimeout(() => this.#render());
  }

  #render(): void {
    this.#root.querySelector('output')!.textContent = `${this.#fuel} kg`;
    this.#root.querySelector('button')!.disabled = this.#fuel === 0;
  }
}

customElements.define('fuel-gauge', FuelGauge);
