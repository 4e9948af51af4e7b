import { createRoot } from 'react-dom/client';
import { start } from '../store/start';
import { App } from './App';
import { listenForInput } from './drop-and-paste';
import { listenForKeys } from './keys';
import './styles.css';

start();
listenForKeys();
listenForInput();
createRoot(document.getElementById('root') as HTMLElement).render(<App />);
